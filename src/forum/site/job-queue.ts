import type { Trx } from '../../db/connection.ts';
import { chunks } from '../../db/dialect.ts';
import type { NotificationRow } from '../../db/rows.ts';
import type { Site } from './site.ts';

/** What to write about. The words are composed at sending, under the rules and access of that moment. */
export type Letter =
  | { about: 'welcome' | 'verification' | 'reset' | 'test' }
  | { about: 'notification'; notification: Pick<NotificationRow, 'kind' | 'post_id' | 'action_id'> };

export interface Payloads {
  action: { actionId: number };
  'word-check': { checkId: number };
  mail: Letter;
}

export type JobKind = keyof Payloads;

export async function enqueue<K extends JobKind>(trx: Trx, kind: K, payload: Payloads[K]): Promise<void> {
  await trx('jobs').insert(jobRow(kind, payload, null));
}

/** Puts letters in the outbox. A forum without SMTP has none. */
export async function sendMail(trx: Trx, site: Site, memberIds: number[], letter: Letter): Promise<void> {
  if (!site.config.smtpUrl) return;
  for (const chunk of chunks(memberIds)) await trx('jobs').insert(chunk.map((id) => jobRow('mail', letter, id)));
}

function jobRow(kind: JobKind, payload: object, memberId: number | null): object {
  return { kind, payload: JSON.stringify(payload), member_id: memberId, run_at: Date.now(), created_at: Date.now() };
}
