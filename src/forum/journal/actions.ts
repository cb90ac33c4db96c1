import type { Db, Trx } from '../../db/connection.ts';
import { insertMissing } from '../../db/dialect.ts';
import { distinct, insert } from '../../db/queries.ts';
import type { ActionRow, PostRow, TopicRow } from '../../db/rows.ts';
import type { Message } from '../../text/messages/message.ts';
import type { Actor } from '../access/actor.ts';
import { found } from '../refusal.ts';
import type { Selection } from '../store/selection.ts';
import type { Columns } from '../store/updates.ts';
import type { Facts } from './facts.ts';
import { type ActionKind, kindOf } from './kinds.ts';

/** An action's changes: all of them, one member's, or for a bystander those to the topics that they replied in. */
export interface Part {
  actionId: number;
  memberId?: number;
  bystander?: boolean;
}

/** One stretch of a long action, done a batch at a time. `after` is the last id that it has reached. */
export type Phase = { after?: number } & (
  | { subject: 'topics' | 'posts'; selection: Selection; values: Columns }
  | {
      subject: 'trash';
      of: 'topics' | 'posts' | 'categories';
      ids?: number[];
      authorId?: number;
      before: number;
      exceptAppealed?: true;
    }
  /** Sets `removal_id` from one value to another on these members' traces, which are too many to journal. */
  | {
      subject: 'traces';
      of: 'likes' | 'votes' | 'messages';
      memberIds: number[];
      from: number | null;
      to: number | null;
    }
  | ({ subject: 'undo' } & Part)
);

export interface Details extends Partial<Omit<Facts, 'total'>> {
  /** What is left to do. */
  plan?: Phase[];
}

interface Entry {
  reason?: string;
  topic?: Pick<TopicRow, 'id' | 'category_id'>;
  post?: Pick<PostRow, 'id' | 'author_id'>;
  memberId?: number;
  categoryIds?: number[];
  total?: number;
  details?: Details;
}

/** Writes the log entry that a command's changes then point at. */
export async function logAction(trx: Trx, actor: Actor, kind: ActionKind, entry: Entry = {}): Promise<ActionRow> {
  const row: Omit<ActionRow, 'id'> = {
    kind,
    actor_id: actor.member?.id ?? null,
    member_id: entry.memberId ?? entry.post?.author_id ?? null,
    topic_id: entry.topic?.id ?? null,
    post_id: entry.post?.id ?? null,
    state: 'done',
    total: entry.total ?? 1,
    completed: entry.total ?? 1,
    undone_by: null,
    ended_by: null,
    expired: 0,
    created_at: Date.now(),
    reason: entry.reason ?? '',
    details: JSON.stringify(entry.details ?? {}),
  };
  const action = { id: await insert(trx, 'actions', row), ...row };
  await linkToCategories(trx, action, [
    ...(entry.categoryIds ?? []),
    ...(entry.topic ? [entry.topic.category_id] : []),
  ]);
  return action;
}

/** An entry is shown to, and undone by, only those who have access to every category that it touched. */
export async function linkToCategories(trx: Trx, action: ActionRow, categoryIds: number[]): Promise<void> {
  const rows = distinct(categoryIds).map((id) => ({ action_id: action.id, category_id: id }));
  await insertMissing(trx, 'action_categories', rows);
}

export function categoriesOf(db: Db, action: ActionRow): Promise<number[]> {
  return db('action_categories').where({ action_id: action.id }).pluck('category_id');
}

export async function loadAction(db: Db, id: number): Promise<ActionRow> {
  return found(await db('actions').where({ id }).first(), 'action');
}

export function detailsOf(action: Pick<ActionRow, 'details'>): Details {
  return JSON.parse(action.details);
}

export function describe(action: ActionRow): Message {
  return kindOf(action).says({ name: '', to: '', ...detailsOf(action), total: action.total });
}
