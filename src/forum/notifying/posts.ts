// Who hears of a post when it is published: the member that it answers, those it mentions, and followers.
// Of an edit, only those hear whom it newly mentions.

import type { Trx } from '../../db/connection.ts';
import { distinct, exists, groupBy } from '../../db/queries.ts';
import type { ChangeRow, MemberRow, RevisionRow, TopicRow } from '../../db/rows.ts';
import { addressedIn } from '../../text/markup/referents.ts';
import { actorOf } from '../access/actor.ts';
import { admits } from '../access/policy.ts';
import type { Events, Listener } from '../site/events.ts';
import type { Payloads } from '../site/job-queue.ts';
import { enqueue } from '../site/job-queue.ts';
import type { Site } from '../site/site.ts';
import type { PostInTopic } from '../store/lookup.ts';
import { loadPost, postRow } from '../store/lookup.ts';
import { referentsOf } from '../store/older-texts.ts';
import { type Candidate, candidatesAmong, candidatesFor, candidatesMentioned, followedThrough } from './candidates.ts';
import type { Recipients } from './notifications.ts';
import { MEMBERS_PER_STEP, notify, reachableMembers } from './notifications.ts';

/** The closest first: a member who has several reasons to hear of a post is notified once, for the first. */
const REASONS = ['reply', 'mention', 'follow'] as const;

export const postListener: Listener = {
  async 'post.published'(trx, site, posts) {
    const candidates = await candidatesFor(trx, site, posts);
    for (const { post, topic } of posts) {
      if (!candidates.some(({ post_id, reason }) => post_id === post.id && reason === 'crowd')) continue;
      // Settled now, since a split or a merge may move the post before the job runs.
      const of = post.parent_id ? { topic_id: topic.id } : { category_id: topic.category_id };
      await enqueue(trx, 'followers', { postId: post.id, of, after: 0 });
    }
    await notifyCandidates(trx, site, posts, candidates);
  },

  async 'post.edited'(trx, site, edits) {
    for (const edit of edits) await notifyNewlyMentioned(trx, site, edit);
  },

  async 'answer.accepted'(trx, site, answers) {
    for (const { post } of answers.filter(({ post, byId }) => post.author_id !== byId)) {
      const members = await reachableMembers(trx, [post.author_id]);
      // Once for each post, however often the asker changes their mind.
      if (await exists(trx('notifications').where({ post_id: post.id, member_id: post.author_id }))) continue;
      await notify(trx, site, [{ members, occasion: { kind: 'answer', post_id: post.id, action_id: null } }]);
    }
  },

  async 'action.approved'(trx, site, approvals) {
    const edits: ChangeRow[] = await trx('changes')
      .whereIn(
        'action_id',
        approvals.map(({ action }) => action.id),
      )
      .where({ subject: 'posts', field: 'revision' });
    for (const { subject_id, old_value } of edits) {
      await notifyNewlyMentioned(trx, site, { postId: subject_id, before: JSON.parse(old_value) });
    }
  },
};

async function notifyNewlyMentioned(trx: Trx, site: Site, { postId, before }: Events['post.edited']): Promise<void> {
  const { post, topic } = await loadPost(trx, postId);
  // A post that is held or scheduled tells all of them when it is published.
  if (post.standing !== 'live' || topic.standing !== 'live') return;
  const earlier: RevisionRow | undefined = await trx('revisions').where({ post_id: postId, number: before }).first();
  const already = addressedIn(await referentsOf(trx, post, earlier));
  const added = addressedIn(await referentsOf(trx, post)).filter((id) => !already.includes(id));
  if (added.length === 0) return;
  const candidates = await candidatesMentioned(trx, postId, added);
  // The mention takes its place, so that an inbox has one entry for the post.
  await trx('notifications')
    .where({ post_id: postId, kind: 'follow' })
    .whereIn(
      'member_id',
      candidates.map((each) => each.member_id),
    )
    .delete();
  await notifyCandidates(trx, site, [{ post, topic }], candidates);
}

type Remaining = Payloads['followers'];

/** One step of the job for a large audience. Returns what is left to do, if anything. */
export async function continueWithFollowers(trx: Trx, site: Site, remaining: Remaining): Promise<Remaining | null> {
  const { postId, of, after } = remaining;
  const post = await postRow(trx, postId);
  if (!post) return null;
  const topic: TopicRow = await trx('topics').where({ id: post.topic_id }).first();
  const follows =
    'topic_id' in of
      ? trx('topic_follows').where(of)
      : trx('category_follows').whereIn('category_id', followedThrough(site, of.category_id));
  const ids: number[] = await follows
    .distinct()
    .where('member_id', '>', after)
    .orderBy('member_id')
    .limit(MEMBERS_PER_STEP)
    .pluck('member_id');
  await notifyCandidates(trx, site, [{ post, topic }], await candidatesAmong(trx, postId, ids));
  const last = ids[MEMBERS_PER_STEP - 1];
  return last ? { ...remaining, after: last } : null;
}

/** A post that has been deleted meanwhile is no exception: an inbox shows it only if it is restored. */
async function notifyCandidates(trx: Trx, site: Site, posts: PostInTopic[], candidates: Candidate[]): Promise<void> {
  const members = await reachableMembers(trx, distinct(candidates.map((each) => each.member_id)));
  const byPost = groupBy(candidates, (each) => each.post_id);
  const groups = posts.flatMap(({ post, topic }): Recipients[] => {
    const byMember = groupBy(byPost.get(post.id) ?? [], (each) => each.member_id);
    const closestReason = ({ id }: MemberRow) =>
      REASONS.find((kind) => byMember.get(id)?.some(({ reason }) => reason === kind));
    const category = site.categories.get(topic.category_id);
    const readers = members.filter(
      (member) => byMember.has(member.id) && admits(actorOf(site, member), 'read', category),
    );
    return REASONS.map((kind) => ({
      members: readers.filter((member) => closestReason(member) === kind),
      occasion: { kind, post_id: post.id, action_id: null },
    }));
  });
  await notify(trx, site, groups);
}
