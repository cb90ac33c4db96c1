import { z } from 'zod';
import type { Db } from '../../db/connection.ts';
import { count } from '../../db/queries.ts';
import type { PollRow, PostRow, TopicRow } from '../../db/rows.ts';
import { type Message, msg } from '../../text/messages/message.ts';
import type { Actor } from '../access/actor.ts';
import { hasClosed, mayEdit, whyNoVote, whySilenced } from '../access/policy.ts';
import { seesPost } from '../access/visibility.ts';
import { blankable, pageNumber, whole } from '../fields.ts';
import { mapPage, type Order, type Page, paginate } from '../paging.ts';
import { forbidden, found } from '../refusal.ts';
import { cache } from '../site/caches.ts';
import type { Site } from '../site/site.ts';
import { type Byline, type BylineColumns, byline, withByline } from '../store/byline.ts';
import { findPost, loadPost } from '../store/lookup.ts';
import { countedVotes, linesOf, optionId, pollOf } from '../store/polls.ts';

export interface PollView {
  postId: number;
  question: string;
  /** `votes` is null while the results are hidden from this reader. */
  options: { id: number; text: string; votes: number | null; chosen: boolean }[];
  voterCount: number;
  multiple: boolean;
  named: boolean;
  results: PollRow['results'];
  showsResults: boolean;
  closesAt: number | null;
  closed: boolean;
  /** Why nobody can vote, if that is so. */
  barred: Message | null;
  hasVoted: boolean;
  mayVote: boolean;
  mayClose: boolean;
}

type Bearer = Pick<PostRow, 'id' | 'author_id' | 'standing' | 'path' | 'poll_id'>;

/** For a post that the actor sees. */
export async function readPoll(
  db: Db,
  actor: Actor,
  topic: TopicRow,
  post: Bearer,
  tallyOf = cachedTally,
): Promise<PollView | null> {
  const poll = await pollOf(db, post);
  if (!poll) return null;
  const [question = '', ...texts] = linesOf(poll.wording).map((text) => actor.site.filter.censor(text));
  const chosen: number[] = actor.member
    ? await countedVotes(db, poll).where({ member_id: actor.member.id }).pluck('position')
    : [];
  const tally = await tallyOf(db, poll, actor.site, topic);
  const [closed, hasVoted] = [hasClosed(poll), chosen.length > 0];
  // Staff and the author wait like everyone else.
  const showsResults = closed || poll.results === 'always' || (poll.results === 'afterVoting' && hasVoted);
  const barred = whyNoVote(topic, post, poll);
  const contributes = actor.member !== null && !whySilenced(actor);

  return {
    postId: post.id,
    question,
    options: texts.map((text, index) => ({
      id: optionId(poll, index + 1),
      text,
      votes: showsResults ? (tally.votes.get(index + 1) ?? 0) : null,
      chosen: chosen.includes(index + 1),
    })),
    voterCount: tally.voters,
    multiple: poll.multiple === 1,
    named: poll.named === 1,
    results: poll.results,
    showsResults,
    closesAt: poll.closes_at,
    closed,
    barred,
    hasVoted,
    mayVote: contributes && !barred,
    mayClose: contributes && !closed && mayEdit(actor, topic, post),
  };
}

/** Not cached: a transaction may yet roll it back. */
export async function pollOfPost(db: Db, actor: Actor, postId: number): Promise<PollView | null> {
  const { post, topic } = await loadPost(db, postId);
  return seesPost(actor, topic, post) ? readPoll(db, actor, topic, post, freshTally) : null;
}

/** The post that has a topic's poll, even if the topic has since been merged into another. With no check of access. */
export async function pollPostOf(db: Db, topicId: number): Promise<number> {
  return found(await db('topics').where({ id: topicId }).first('first_post_id'), 'post').first_post_id;
}

interface Tally {
  /** By the option's position. */
  votes: Map<number, number>;
  voters: number;
}

async function freshTally(db: Db, poll: PollRow): Promise<Tally> {
  const rows: { position: number; n: number }[] = await countedVotes(db, poll)
    .groupBy('position')
    .select('position')
    .count({ n: '*' });
  const voters = poll.multiple
    ? await count(countedVotes(db, poll), 'member_id')
    : rows.reduce((sum, { n }) => sum + n, 0);
  return { votes: new Map(rows.map(({ position, n }) => [position, n])), voters };
}

const tallies = cache<Tally>({ until: 'site', characters: 200_000, sizeOf: ({ votes }) => votes.size * 20 + 100 });

async function cachedTally(db: Db, poll: PollRow, site: Site, topic: TopicRow): Promise<Tally> {
  const key = `${poll.id} ${topic.id} ${topic.version} ${topic.poll_version}`;
  return tallies.get(site, key) ?? tallies.offer(site, key, await freshTally(db, poll));
}

const VOTERS_PER_PAGE = 100;

export const votersInput = z.object({ optionId: blankable(whole(1, Number.MAX_SAFE_INTEGER)), page: pageNumber });

/** Those who chose one option, by default the first, of a poll that names its voters. */
export async function readVoters(
  db: Db,
  actor: Actor,
  postId: number,
  input: z.output<typeof votersInput>,
): Promise<{ topic: TopicRow; poll: PollView; optionId: number; voters: Page<Byline> }> {
  const { post, topic } = await findPost(db, actor, postId);
  const poll = found(await readPoll(db, actor, topic, post), 'poll');
  if (!poll.named) throw forbidden(msg('poll.isSecret'));
  if (!poll.showsResults) throw forbidden(msg('poll.resultsHidden'));
  const index = poll.options.findIndex(({ id }) => id === (input.optionId ?? id));

  const votes = countedVotes(db, { id: found(post.poll_id) }).where({ position: index + 1 });
  const paging = { page: input.page, order: [['member_id', 'asc']] as Order, size: VOTERS_PER_PAGE };
  const rows = await paginate<BylineColumns>(withByline(votes, 'member_id'), paging);
  return {
    topic,
    poll,
    optionId: found(poll.options[index]).id,
    voters: mapPage(rows, (row) => byline(actor.site, row)),
  };
}
