import { Readable } from 'node:stream';
import type { MemberRow } from '../../db/rows.ts';
import { isSuspended, signedIn } from '../../forum/access/actor.ts';
import { isStaff } from '../../forum/access/policy.ts';
import { editProfile, mailPreferencesInput, profileInput, setMailPreferences } from '../../forum/accounts/profiles.ts';
import { eraseOwnAccount } from '../../forum/admin/erasure.ts';
import { personalData } from '../../forum/admin/personal-data.ts';
import { messagingInput, setMessaging } from '../../forum/conversations/consent.ts';
import type { MailPreference } from '../../forum/mail/preferences.ts';
import { MAIL_ABOUT } from '../../forum/mail/preferences.ts';
import { ignoredMembers } from '../../forum/reading/following.ts';
import { original } from '../../forum/site/censor.ts';
import { findMemberForUpdate } from '../../forum/store/members.ts';
import { timeZones } from '../../forum/time.ts';
import { msg } from '../../text/messages/message.ts';
import { bodyOf, type Ctx, type Routes } from '../http/context.ts';
import { commit, form, limit, uploadedImage } from '../http/forms.ts';
import type { FormValues } from '../http/stale.ts';
import { mergedBodyOf, withSeen } from '../http/stale.ts';
import { render } from '../views/render.ts';
import { confirmed } from './security.ts';

export function settings(routes: Routes): void {
  form(routes, '/settings', showProfile, async (ctx) => {
    signedIn(ctx.actor);
    const avatar = await uploadedImage(ctx, 'avatar', 'avatar');
    await commit(ctx, async (trx) => {
      const member = await findMemberForUpdate(trx, signedIn(ctx.actor).id);
      await editProfile(trx, { ...ctx.actor, member }, mergedBodyOf(ctx, profileInput, profileOf(member)), avatar);
      return { to: '/settings', text: msg('profile.saved') };
    });
  });

  form(routes, '/settings/notifications', showNotifications, (ctx) =>
    commit(ctx, async (trx) => {
      const member = await findMemberForUpdate(trx, signedIn(ctx.actor).id);
      await setMailPreferences(trx, ctx.actor, mergedBodyOf(ctx, mailPreferencesInput, preferencesOf(member)));
      return { to: ctx.path, text: msg('notifications.saved') };
    }),
  );

  routes.post('/settings/messages', (ctx) =>
    commit(ctx, async (trx) => {
      await setMessaging(trx, ctx.actor, bodyOf(ctx, messagingInput));
      return { to: '/settings/notifications', text: msg('messaging.saved') };
    }),
  );

  routes.get('/settings/data.json', async (ctx) => {
    const pieces = personalData(ctx.db, ctx.actor);
    await limit(ctx, 'export');
    ctx.attachment('my-data.json');
    ctx.body = Readable.from(pieces);
  });

  form(routes, '/settings/data', showData, async (ctx) => {
    const actor = await confirmed(ctx);
    await commit(ctx, async (trx) => {
      await eraseOwnAccount(trx, actor);
      return { to: '/', text: msg('erasure.done') };
    });
    Object.assign(ctx, { session: null });
  });
}

function profileOf({ bio, time_zone }: MemberRow): FormValues {
  return { bio: bio && original(bio), timeZone: time_zone };
}

function showProfile(ctx: Ctx): Promise<void> {
  const member = signedIn(ctx.actor);
  return render(ctx, 'forum/settings/profile', {
    zones: timeZones(member.time_zone),
    form: withSeen(profileOf(member)),
  });
}

function preferencesOf(member: MemberRow): FormValues {
  return Object.fromEntries(Object.keys(MAIL_ABOUT).map((name) => [name, member[name as MailPreference] === 1]));
}

async function showNotifications(ctx: Ctx): Promise<void> {
  const member = signedIn(ctx.actor);
  const { mail_queue, ...forEveryone } = MAIL_ABOUT;
  await render(ctx, 'forum/settings/notifications', {
    kinds: isStaff(ctx.actor) ? MAIL_ABOUT : forEveryone,
    sendsMail: ctx.forum.config.smtpUrl !== null,
    verified: member.email_verified,
    ignored: await ignoredMembers(ctx.db, ctx.actor),
    form: { ...withSeen(preferencesOf(member)), messagesFrom: member.messages_from },
  });
}

function showData(ctx: Ctx): Promise<void> {
  return render(ctx, 'forum/settings/data', { suspended: isSuspended(signedIn(ctx.actor)) });
}
