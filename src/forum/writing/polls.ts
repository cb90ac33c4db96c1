// Adding a poll to an opening post, changing it, and closing it.

import { z } from 'zod';
import type { Trx } from '../../db/connection.ts';
import { distinct, insert, update } from '../../db/queries.ts';
import type { ActionRow, PollRow, PostRow } from '../../db/rows.ts';
import { msg } from '../../text/messages/message.ts';
import { type Actor, zoneOf } from '../access/actor.ts';
import { can, contributor, hasClosed, mayEdit } from '../access/policy.ts';
import { blankable, checkbox, line, moment } from '../fields.ts';
import { logAction } from '../journal/actions.ts';
import { changeOrApply } from '../journal/changes.ts';
import { conflict, forbidden, found, invalid } from '../refusal.ts';
import { asIssue } from '../schema-errors.ts';
import { written } from '../site/censor.ts';
import { recordEvent } from '../site/events.ts';
import { reindexPosts } from '../store/indexing.ts';
import { findPostForUpdate, type PostInTopic } from '../store/lookup.ts';
import { linesOf, MAX_OPTIONS, pollOf, wasVotedOn } from '../store/polls.ts';
import type { RowUpdate } from '../store/updates.ts';
import { instantOf, MINUTE } from '../time.ts';

const MAX_LINE = 200;

export const pollInput = z.object({
  question: line(msg('noun.pollQuestion'), MAX_LINE),
  options: z
    .array(line(msg('noun.pollOption'), MAX_LINE))
    .min(2, asIssue(msg('poll.tooFewOptions')))
    .max(MAX_OPTIONS, asIssue(msg('poll.tooManyOptions', { most: MAX_OPTIONS })))
    .refine((options) => distinct(options).length === options.length, asIssue(msg('poll.sameOptions'))),
  multiple: checkbox,
  named: checkbox.meta({ description: 'Whoever sees the results also sees who voted for what.' }),
  results: z.enum(['always', 'afterVoting', 'afterClosing']).default('always'),
  closesAt: blankable(moment),
});

export type PollInput = z.output<typeof pollInput>;

/** For `screen`, by the names of their fields. */
export function pollTexts(poll: PollInput | null | undefined): Record<string, string> {
  return poll ? { 'poll.question': poll.question, 'poll.options': poll.options.join('\n') } : {};
}

/** For putting an earlier poll back, as if it had been typed again. */
export function pollAsInput({ wording, multiple, named, results, closes_at }: PollRow): PollInput {
  const [question = '', ...options] = linesOf(wording);
  const closesAt = closes_at && closes_at > Date.now() ? new Date(closes_at).toISOString() : undefined;
  return { question, options, multiple: multiple === 1, named: named === 1, results, closesAt };
}

type Terms = Pick<PollRow, 'wording' | 'multiple' | 'named' | 'results'>;

function termsOf({ question, options, multiple, named, results }: PollInput): Terms {
  const wording = written([question, ...options].join('\n'));
  return { wording, multiple: multiple ? 1 : 0, named: named ? 1 : 0, results };
}

/** A form shows the time to the minute, so one that comes back within that minute was left alone. */
function closingOf(actor: Actor, { closesAt }: PollInput, before: number | null = null): number | null {
  if (!closesAt) return null;
  const time = instantOf(closesAt, zoneOf(actor), 'end');
  if (before !== null && time <= before && before - time < MINUTE) return before;
  if (time <= Date.now()) throw invalid('poll.closesAt', msg('poll.closesInPast'));
  return time;
}

function storePoll(trx: Trx, actor: Actor, post: PostRow, input: PollInput): Promise<number> {
  return insert(trx, 'polls', { post_id: post.id, ...termsOf(input), closes_at: closingOf(actor, input) });
}

/** For a post that was stored just now. */
export async function addPoll(trx: Trx, actor: Actor, post: PostRow, input: PollInput): Promise<void> {
  await update(trx, 'posts', post.id, { poll_id: await storePoll(trx, actor, post, input) });
  await reindexPosts(trx, [post.id]);
}

export interface PollEdit {
  /** The poll that the post's next revision has. */
  pollId: number | null;
  updates: RowUpdate[];
}

/** Without `input` the poll stays as it is, and null removes it. */
export async function editPoll(
  trx: Trx,
  actor: Actor,
  { post, topic }: PostInTopic,
  input: PollInput | null | undefined,
): Promise<PollEdit> {
  if (input === undefined) return { pollId: post.poll_id, updates: [] };
  const poll = await pollOf(trx, post);
  if (input && !poll && post.id !== topic.first_post_id) throw invalid('poll.question', msg('poll.onlyOpening'));
  if (input && poll && hasSameTerms(poll, termsOf(input)))
    return { pollId: poll.id, updates: moveClosing(actor, poll, input) };

  if (poll && (await wasVotedOn(trx, poll))) {
    if (input) throw invalid('poll.options', msg('poll.votedOn'));
    if (!can(actor, 'moderate', topic.category_id)) throw invalid('poll.options', msg('poll.votedOnRemoval'));
  }
  return { pollId: input && (await storePoll(trx, actor, post, input)), updates: [] };
}

function hasSameTerms(poll: PollRow, terms: Terms): boolean {
  return (Object.keys(terms) as (keyof Terms)[]).every((name) => poll[name] === terms[name]);
}

function moveClosing(actor: Actor, poll: PollRow, input: PollInput): RowUpdate[] {
  const closes_at = closingOf(actor, input, poll.closes_at);
  if (closes_at === poll.closes_at) return [];
  // Or its author could close it, read the hidden results, and open it again.
  if (hasClosed(poll)) throw invalid('poll.closesAt', msg('poll.staysClosed'));
  return [{ subject: 'polls', ids: [poll.id], values: { closes_at } }];
}

/** Returns an action when staff closed another member's poll. */
export async function closePoll(trx: Trx, actor: Actor, postId: number): Promise<ActionRow | null> {
  const member = contributor(actor);
  const { post, topic } = await findPostForUpdate(trx, actor, postId);
  const poll = found(await pollOf(trx, post), 'poll');
  if (!mayEdit(actor, topic, post)) throw forbidden();
  if (hasClosed(poll)) throw conflict(msg('poll.hasClosed'));

  const updates: RowUpdate[] = [{ subject: 'polls', ids: [poll.id], values: { closes_at: Date.now() } }];
  const action = post.author_id === member.id ? null : await logAction(trx, actor, 'poll.close', { topic, post });
  await changeOrApply(trx, action, updates);
  if (action) await recordEvent(trx, actor.site, 'rows.changedByStaff', { action });
  return action;
}
