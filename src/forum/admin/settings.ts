import { z } from 'zod';
import type { Trx } from '../../db/connection.ts';
import { type Actor, signedIn } from '../access/actor.ts';
import { authorize } from '../access/policy.ts';
import { checkbox } from '../fields.ts';
import { logAction } from '../journal/actions.ts';
import { invalid } from '../refusal.ts';
import { type Settings, settingsInput } from '../site/settings.ts';
import { storeSettings } from '../site/site.ts';
import { type Image, storeUpload } from '../uploads/uploads.ts';

export const settingsForm = z.object({ ...settingsInput.shape, removeLogo: checkbox });

export async function editSettings(
  trx: Trx,
  actor: Actor,
  { removeLogo, ...input }: z.output<typeof settingsForm>,
  logo: Image | null,
): Promise<void> {
  authorize(actor, 'administer');
  const before = actor.site.settings;
  if (input.question && !input.answers) throw invalid('answers', 'Give at least one answer to the question.');
  if (input.staffTwoFactor && !signedIn(actor).totp_secret) {
    throw invalid('staffTwoFactor', 'Turn on two-step sign-in for your own account before you require it of staff.');
  }
  const logoKey = logo ? await storeUpload(trx, actor, logo) : removeLogo ? null : before.logoKey;
  const settings = { ...input, logoKey };
  const changed = Object.entries(settings).filter(([name, value]) => before[name as keyof Settings] !== value);
  if (changed.length === 0) return;
  await storeSettings(trx, settings);
  const names = changed.map(([name]) =>
    name.replace(/Key$/, '').replace(/[A-Z]/g, (capital) => ` ${capital.toLowerCase()}`),
  );
  await logAction(trx, actor, 'settings.edit', { details: { name: names.join(', ') } });
}
