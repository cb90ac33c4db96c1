import { transact } from '../../db/connection.ts';
import { insertMissing } from '../../db/dialect.ts';
import { digest } from '../../db/queries.ts';
import { counted } from '../fields.ts';
import { Refusal } from '../refusal.ts';
import type { Forum } from '../site/forum.ts';
import { HOUR, MINUTE } from '../time.ts';

/** Each is counted against whoever acts, never against a named account, so nobody can lock another person out. */
export const LIMITS = {
  'sign-in': { what: 'sign-in attempts', hits: 60, per: 15 * MINUTE },
  password: { what: 'attempts for this account', hits: 10, per: 15 * MINUTE },
  registration: { what: 'registrations', hits: 10, per: HOUR },
  reset: { what: 'requests for a link', hits: 5, per: HOUR },
  post: { what: 'posts and edits', hits: 15, per: MINUTE },
  report: { what: 'reports and messages', hits: 15, per: HOUR },
  search: { what: 'searches', hits: 30, per: MINUTE },
  upload: { what: 'uploads', hits: 30, per: HOUR },
  export: { what: 'downloads', hits: 5, per: HOUR },
} as const;

export type Limit = keyof typeof LIMITS;

/** Counts one use, in a transaction of its own, so that a refused request still counts. */
export async function spend({ db, config }: Forum, limit: Limit, who: string): Promise<void> {
  if (!config.rateLimits) return;
  const { what, hits, per } = LIMITS[limit];
  const id = digest(`${limit} ${who}`);
  await transact(db, async (trx) => {
    const now = Date.now();
    await insertMissing(trx, 'rate_limits', [{ id, hits: 0, resets_at: 0 }]);
    const stored: { hits: number; resets_at: number } = await trx('rate_limits').where({ id }).forUpdate().first();
    const window = stored.resets_at > now ? stored : { hits: 0, resets_at: now + per };
    if (window.hits >= hits) {
      const seconds = Math.ceil((window.resets_at - now) / 1000);
      const wait = seconds < 90 ? counted(seconds, 'second') : counted(Math.ceil(seconds / 60), 'minute');
      throw new Refusal('too-fast', `Too many ${what}. Try again in ${wait}.`, {}, seconds);
    }
    await trx('rate_limits')
      .where({ id })
      .update({ hits: window.hits + 1, resets_at: window.resets_at });
  });
}

export async function forgive({ db, config }: Forum, limit: Limit, who: string): Promise<void> {
  if (!config.rateLimits) return;
  await transact(db, async (trx) =>
    trx('rate_limits')
      .where({ id: digest(`${limit} ${who}`) })
      .delete(),
  );
}
