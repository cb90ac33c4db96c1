import { rederiveUnread } from '../store/private-messages.ts';

// What a spammer leaves besides topics and posts. It goes with them, and comes back with them.

import type { Trx } from '../../db/connection.ts';
import { groupBy } from '../../db/queries.ts';
import type { Phase } from '../journal/actions.ts';
import { recountLikes } from '../store/likes.ts';
import { touchPolls } from '../store/polls.ts';

type Traces = Extract<Phase, { subject: 'traces' }>;

const BATCH = 400;

/** Each switches one batch, and says how many rows that was. */
const SWITCH: Record<Traces['of'], (trx: Trx, phase: Traces) => Promise<number>> = {
  likes: switchLikes,
  votes: switchVotes,
  messages: switchMessages,
};

export function tracePhases(memberIds: number[], removal: Pick<Traces, 'from' | 'to'>): Phase[] {
  return (Object.keys(SWITCH) as Traces['of'][]).map((of) => ({ subject: 'traces', of, memberIds, ...removal }));
}

/** They add nothing to the action's total, which counts topics and posts. */
export async function switchTraces(trx: Trx, phase: Traces): Promise<{ completed: number; finished: boolean }> {
  return { completed: 0, finished: (await SWITCH[phase.of](trx, phase)) < BATCH };
}

async function switchLikes(trx: Trx, phase: Traces): Promise<number> {
  const postIds = await switchRows(trx, phase, 'post_id');
  await recountLikes(trx, postIds);
  return postIds.length;
}

async function switchVotes(trx: Trx, phase: Traces): Promise<number> {
  const pollIds = await switchRows(trx, phase, 'poll_id');
  const posts = trx('polls').join('posts as p', 'p.id', 'polls.post_id').whereIn('polls.id', pollIds);
  await touchPolls(trx, await posts.pluck('p.topic_id'));
  return pollIds.length;
}

/** Reports about them leave the queue for as long as they are removed. */
async function switchMessages(trx: Trx, { memberIds, from, to }: Traces): Promise<number> {
  const ids: number[] = await trx('private_messages')
    .whereIn('author_id', memberIds)
    .where({ removal_id: from })
    .limit(BATCH)
    .pluck('id');
  await trx('private_messages').whereIn('id', ids).update({ removal_id: to });
  await rederiveUnread(trx, await trx('private_messages').whereIn('id', ids).distinct().pluck('conversation_id'));
  return ids.length;
}

/** Returns the `column` of each row that it switched. */
async function switchRows(trx: Trx, { of, memberIds, from, to }: Traces, column: string): Promise<number[]> {
  const rows: { member_id: number; target: number }[] = await trx(of)
    .whereIn('member_id', memberIds)
    .where({ removal_id: from })
    .limit(BATCH)
    .select('member_id', `${column} as target`);
  for (const [member_id, theirs] of groupBy(rows, (row) => row.member_id)) {
    const targets = theirs.map((row) => row.target);
    await trx(of).where({ member_id }).whereIn(column, targets).update({ removal_id: to });
  }
  return rows.map((row) => row.target);
}
