import type { Db, Query, Trx } from '../../db/connection.ts';
import { exists } from '../../db/queries.ts';
import type { PollRow, PostRow, Written } from '../../db/rows.ts';
import { original } from '../site/censor.ts';

export const MAX_OPTIONS = 30;

/** Ids are never shared between polls, so a vote that was meant for a poll since replaced cannot count for the new one. */
export function optionId(poll: Pick<PollRow, 'id'>, position: number): number {
  return poll.id * 100 + position;
}

export function positionsOf({ wording }: PollRow): number[] {
  return linesOf(wording)
    .map((_, position) => position)
    .slice(1);
}

/** The question and the options, uncensored. Empty where there is no poll. */
export function linesOf(wording: Written | null): string[] {
  return wording ? original(wording).split('\n') : [];
}

export interface WithPoll {
  poll_wording: Written | null;
}

/** Adds `WithPoll` to a query of posts or revisions. */
export function withPoll(query: Query, alias: string): Query {
  return query.select(query.client.raw(`(select wording from polls where id = ${alias}.poll_id) as poll_wording`));
}

export function pollOf(db: Db, { poll_id }: Pick<PostRow, 'poll_id'>): Promise<PollRow | undefined> {
  return poll_id ? db('polls').where({ id: poll_id }).first() : Promise.resolve(undefined);
}

/** A removed spammer's votes keep their rows, for an undo. */
export function countedVotes(db: Db, poll: Pick<PollRow, 'id'>): Query {
  return db('votes').where({ poll_id: poll.id, removal_id: null });
}

/** A removed spammer's vote counts here, since an undo may bring it back. */
export function wasVotedOn(db: Db, poll: Pick<PollRow, 'id'>): Promise<boolean> {
  return exists(db('votes').where({ poll_id: poll.id }));
}

/** Retires the cached results. It also takes the lock under which votes are cast. */
export async function touchPolls(trx: Trx, topicIds: number[]): Promise<void> {
  await trx('topics').whereIn('id', topicIds).increment('poll_version');
}
