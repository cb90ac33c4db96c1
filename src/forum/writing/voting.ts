import { z } from 'zod';
import type { Trx } from '../../db/connection.ts';
import { insertMissing } from '../../db/dialect.ts';
import { distinct } from '../../db/queries.ts';
import type { PostRow } from '../../db/rows.ts';
import { msg } from '../../text/messages/message.ts';
import type { Actor } from '../access/actor.ts';
import { contributor, whyNoVote } from '../access/policy.ts';
import { many, whole } from '../fields.ts';
import { conflict, forbidden, found, invalid } from '../refusal.ts';
import { findPostForUpdate } from '../store/lookup.ts';
import { owesConfirmation } from '../store/newcomers.ts';
import { MAX_OPTIONS, optionId, pollOf, positionsOf, touchPolls, wasVotedOn } from '../store/polls.ts';

export const voteInput = z.object({
  optionIds: many(whole(1, Number.MAX_SAFE_INTEGER), MAX_OPTIONS).meta({
    description: 'They replace an earlier vote. An empty list takes it back.',
  }),
});

export async function castVote(
  trx: Trx,
  actor: Actor,
  postId: number,
  input: z.output<typeof voteInput>,
): Promise<void> {
  const member = contributor(actor);
  // Under the topic's lock, votes that are sent together replace each other in turn.
  const { post, topic } = await findPostForUpdate(trx, actor, postId);
  const poll = found(await pollOf(trx, post), 'poll');
  const closed = whyNoVote(topic, post, poll);
  if (closed) throw conflict(closed);
  if (await owesConfirmation(trx, actor)) throw forbidden(msg('poll.confirmFirst'));

  const optionIds = distinct(input.optionIds);
  const chosen = positionsOf(poll).filter((position) => optionIds.includes(optionId(poll, position)));
  if (chosen.length < optionIds.length) throw invalid('optionIds', msg('poll.unknownOption'));
  if (chosen.length > 1 && !poll.multiple) throw invalid('optionIds', msg('poll.onlyOne'));

  if (chosen.length > 0 && !(await wasVotedOn(trx, poll))) await keepThroughHeldEdits(trx, post);
  const voter = { member_id: member.id, poll_id: poll.id };
  await trx('votes').where(voter).delete();
  await insertMissing(
    trx,
    'votes',
    chosen.map((position) => ({ ...voter, position })),
  );
  await touchPolls(trx, [topic.id]);
}

/** An edit that has yet to be approved must not replace the poll under the votes cast meanwhile. */
async function keepThroughHeldEdits(trx: Trx, post: PostRow): Promise<void> {
  const waiting = trx('reviews').where({ post_id: post.id, kind: 'edit', settled_by: null }).select('revision');
  await trx('revisions')
    .where({ post_id: post.id })
    .where((unshown) => unshown.where('number', '>', post.revision).orWhereIn('number', waiting))
    .update({ poll_id: post.poll_id });
}
