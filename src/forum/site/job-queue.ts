import type { Trx } from '../../db/connection.ts';
import { chunks } from '../../db/dialect.ts';
import type { NotificationRow } from '../../db/rows.ts';

/** What a notification is about. Together with a member's id, it identifies one notification. */
export type Occasion = Pick<NotificationRow, 'kind' | 'post_id' | 'action_id'>;

/** What to write about. The words are composed at sending, under the rules and access of that moment. */
export type Letter =
  | { about: 'welcome' | 'verification' | 'reset' | 'test' | 'backlog' }
  | { about: 'notification'; notification: Occasion }
  | { about: 'conversation'; conversationId: number }
  /** Of a change of address. It goes to the old one, which may be replaced before this is sent. */
  | { about: 'warning'; to: string };

/** These are stored, so each release must go on reading those of the releases before it. */
export interface Payloads {
  action: { actionId: number };
  'word-check': { checkId: number };
  mail: Letter;
  /** `after` is the id of the last member who has been dealt with. */
  followers: { postId: number; of: { topic_id: number } | { category_id: number }; after: number };
  bystanders: { actionId: number; topicIds: number[]; after: number };
  /** Moves the image with this key to FILES_DIR. Without one, it deletes what was discarded. */
  uploads: { key?: string };
  /** For the posts that were stored without their referents, up to the id `through`. */
  referents: { after: number; through: number };
}

export type JobKind = keyof Payloads;

/** Adds one job, or one for each of the members, which is dropped if that member is erased. */
export async function enqueue<Kind extends JobKind>(
  trx: Trx,
  kind: Kind,
  payload: Payloads[Kind],
  memberIds: (number | null)[] = [null],
): Promise<void> {
  const job = { kind, payload: JSON.stringify(payload), run_at: Date.now(), created_at: Date.now() };
  for (const ids of chunks(memberIds)) await trx('jobs').insert(ids.map((id) => ({ ...job, member_id: id })));
}
