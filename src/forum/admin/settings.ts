import type { z } from 'zod';
import type { Trx } from '../../db/connection.ts';
import { msg } from '../../text/messages/message.ts';
import { type Actor, signedIn } from '../access/actor.ts';
import { authorize } from '../access/policy.ts';
import { checkbox } from '../fields.ts';
import { logAction } from '../journal/actions.ts';
import type { LoggedSetting } from '../journal/facts.ts';
import { invalid } from '../refusal.ts';
import type { Settings } from '../site/settings.ts';
import { settingsInput } from '../site/settings.ts';
import { storeSettings } from '../site/site.ts';
import { type Image, storeUpload } from '../uploads/uploads.ts';

const { memberList, fileTypes, fileMegabytes, quotaMegabytes } = settingsInput.shape;

export const settingsForm = settingsInput.extend({
  removeLogo: checkbox,
  // A script that was written before these settings must not reset them by leaving them out.
  memberList: memberList.unwrap().optional(),
  fileTypes: fileTypes.unwrap().optional(),
  fileMegabytes: fileMegabytes.unwrap().optional(),
  quotaMegabytes: quotaMegabytes.unwrap().optional(),
});

export async function editSettings(
  trx: Trx,
  actor: Actor,
  { removeLogo, ...input }: z.output<typeof settingsForm>,
  logo: Image | null,
): Promise<void> {
  authorize(actor, 'administer');
  const before = actor.site.settings;
  if (input.question && !input.answers) throw invalid('answers', msg('settings.needsAnswer'));
  if (input.staffTwoFactor && !signedIn(actor).totp_secret) {
    throw invalid('staffTwoFactor', msg('settings.needsOwnTwoStep'));
  }
  const logoKey = logo ? await storeUpload(trx, actor, logo) : removeLogo ? null : before.logoKey;
  await changeSettings(trx, actor, { ...input, logoKey });
}

/** Stores the settings, and logs which of them changed. */
export async function changeSettings(
  trx: Trx,
  actor: Actor,
  settings: Partial<Pick<Settings, LoggedSetting>>,
): Promise<void> {
  const before = actor.site.settings;
  const changed = (Object.keys(settings) as LoggedSetting[]).filter((name) => before[name] !== settings[name]);
  if (changed.length === 0) return;
  await storeSettings(trx, settings);
  await logAction(trx, actor, 'settings.edit', { details: { settings: changed } });
}
