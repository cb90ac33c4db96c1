import { Readable } from 'node:stream';
import { signedIn } from '../../forum/access/actor.ts';
import { editProfile, mailPreferencesInput, profileInput, setMailPreferences } from '../../forum/accounts/profiles.ts';
import { eraseOwnAccount } from '../../forum/admin/erasure.ts';
import { personalData } from '../../forum/admin/personal-data.ts';
import { MAIL_ABOUT } from '../../forum/mail/preferences.ts';
import { ignoredMembers } from '../../forum/reading/following.ts';
import { original } from '../../forum/site/censor.ts';
import { timeZones } from '../../forum/time.ts';
import { msg } from '../../text/messages/message.ts';
import { bodyOf, type Ctx, type Routes } from '../http/context.ts';
import { commit, form, limit, uploadedImage } from '../http/forms.ts';
import { render } from '../views/render.ts';
import { confirmed } from './security.ts';

export function settings(routes: Routes): void {
  form(routes, '/settings', showProfile, async (ctx) => {
    signedIn(ctx.actor);
    const input = bodyOf(ctx, profileInput);
    const avatar = await uploadedImage(ctx, 'avatar', 'avatar');
    await commit(ctx, async (trx) => {
      await editProfile(trx, ctx.actor, input, avatar);
      return { to: '/settings', text: msg('profile.saved') };
    });
  });

  form(routes, '/settings/notifications', showNotifications, (ctx) =>
    commit(ctx, async (trx) => {
      await setMailPreferences(trx, ctx.actor, bodyOf(ctx, mailPreferencesInput));
      return { to: ctx.path, text: msg('notifications.saved') };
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

function showProfile(ctx: Ctx): Promise<void> {
  const { bio, time_zone } = signedIn(ctx.actor);
  return render(ctx, 'forum/settings/profile', {
    zones: timeZones(time_zone),
    form: { bio: bio && original(bio), timeZone: time_zone },
  });
}

async function showNotifications(ctx: Ctx): Promise<void> {
  const { mail_replies, mail_mentions, mail_follows, mail_moderation, email_verified } = signedIn(ctx.actor);
  await render(ctx, 'forum/settings/notifications', {
    kinds: MAIL_ABOUT,
    sendsMail: ctx.forum.config.smtpUrl !== null,
    verified: email_verified,
    ignored: await ignoredMembers(ctx.db, ctx.actor),
    form: { mail_replies, mail_mentions, mail_follows, mail_moderation },
  });
}

function showData(ctx: Ctx): Promise<void> {
  signedIn(ctx.actor);
  return render(ctx, 'forum/settings/data', {});
}
