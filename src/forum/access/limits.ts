import { transact } from '../../db/connection.ts';
import { insertMissing } from '../../db/dialect.ts';
import { digest } from '../../db/queries.ts';
import { type Message, msg } from '../../text/messages/message.ts';
import { Refusal } from '../refusal.ts';
import type { Forum } from '../site/forum.ts';
import { HOUR, MINUTE } from '../time.ts';

/** Each is counted against whoever acts, never against a named account, so nobody can lock another person out. */
export const LIMITS = {
  'sign-in': { tooMany: msg('limit.signIn'), hits: 60, per: 15 * MINUTE },
  password: { tooMany: msg('limit.password'), hits: 10, per: 15 * MINUTE },
  registration: { tooMany: msg('limit.registration'), hits: 10, per: HOUR },
  reset: { tooMany: msg('limit.reset'), hits: 5, per: HOUR },
  post: { tooMany: msg('limit.post'), hits: 15, per: MINUTE },
  report: { tooMany: msg('limit.report'), hits: 15, per: HOUR },
  search: { tooMany: msg('limit.search'), hits: 30, per: MINUTE },
  upload: { tooMany: msg('limit.upload'), hits: 30, per: HOUR },
  export: { tooMany: msg('limit.export'), hits: 5, per: HOUR },
} as const;

export type Limit = keyof typeof LIMITS;

/** Counts one use, in a transaction of its own, so that a refused request still counts. */
export async function spend({ db, config }: Forum, limit: Limit, who: string): Promise<void> {
  if (!config.rateLimits) return;
  const { tooMany, hits, per } = LIMITS[limit];
  const id = digest(`${limit} ${who}`);
  await transact(db, async (trx) => {
    const now = Date.now();
    await insertMissing(trx, 'rate_limits', [{ id, hits: 0, resets_at: 0 }]);
    const stored: { hits: number; resets_at: number } = await trx('rate_limits').where({ id }).forUpdate().first();
    const window = stored.resets_at > now ? stored : { hits: 0, resets_at: now + per };
    if (window.hits >= hits) throw tooSoon(tooMany, window.resets_at);
    await trx('rate_limits')
      .where({ id })
      .update({ hits: window.hits + 1, resets_at: window.resets_at });
  });
}

/** Says why, and how long there is to wait. */
export function tooSoon(tooMany: Message, until: number): Refusal {
  const seconds = Math.max(1, Math.ceil((until - Date.now()) / 1000));
  return new Refusal('too-fast', waitMessage(tooMany, seconds), {}, seconds);
}

function waitMessage(tooMany: Message, seconds: number): Message {
  if (seconds < 90) return msg('limit.waitSeconds', { tooMany, count: seconds });
  if (seconds <= 90 * 60) return msg('limit.waitMinutes', { tooMany, count: Math.ceil(seconds / 60) });
  return msg('limit.waitHours', { tooMany, count: Math.ceil(seconds / 3600) });
}

export async function forgive({ db, config }: Forum, limit: Limit, who: string): Promise<void> {
  if (!config.rateLimits) return;
  await transact(db, async (trx) =>
    trx('rate_limits')
      .where({ id: digest(`${limit} ${who}`) })
      .delete(),
  );
}
