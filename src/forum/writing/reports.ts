import { z } from 'zod';
import type { Trx } from '../../db/connection.ts';
import { exists } from '../../db/queries.ts';
import type { MemberRow, PostRow } from '../../db/rows.ts';
import { msg } from '../../text/messages/message.ts';
import type { Actor } from '../access/actor.ts';
import { actorOf, isStaffRole, isSuspended, operator, rolesOf } from '../access/actor.ts';
import { admits, contributor } from '../access/policy.ts';
import { blankable, id, prose } from '../fields.ts';
import { logAction } from '../journal/actions.ts';
import { conflict, forbidden } from '../refusal.ts';
import { recordEvent } from '../site/events.ts';
import type { Site } from '../site/site.ts';
import type { PostInTopic } from '../store/lookup.ts';
import { findPostForUpdate, loadPost } from '../store/lookup.ts';
import { isEstablished } from '../store/newcomers.ts';
import { encodeCause } from '../store/review-notes.ts';
import { tagsOf } from '../store/tagging.ts';
import { applyUpdates } from '../store/updates.ts';
import { HOUR } from '../time.ts';
import { addReview } from './queueing.ts';

export const reportInput = z.object({
  reason: prose(msg('noun.reason'), 1000),
  revision: blankable(id).meta({ description: 'The revision that was read, in case the author has edited it since.' }),
});

export async function reportPost(
  trx: Trx,
  actor: Actor,
  postId: number,
  input: z.output<typeof reportInput>,
): Promise<number> {
  const member = contributor(actor);
  const { post, topic } = await findReportable(trx, actor, postId, input.revision);
  if (post.author_id === member.id) throw forbidden(msg('report.ownPost'));
  const report = { kind: 'report', post_id: post.id, member_id: member.id } as const;
  if (await exists(trx('reviews').where({ ...report, settled_by: null }))) {
    throw conflict(msg('report.twice'));
  }
  const revision = await revisionRead(trx, post, input.revision);
  const tags = post.parent_id === null ? (await tagsOf(trx, topic.id)).join(' ') || null : null;
  const reportId = await addReview(trx, { ...report, revision, tags, note: input.reason });
  if (await isReportedEnough(trx, actor.site, post)) await hide(trx, actor.site, { post, topic });
  return reportId;
}

const REPORTABLE_AFTER_WITHDRAWAL = HOUR;

/** Someone who says which revision they read can report a post that its author has deleted just now. */
async function findReportable(trx: Trx, actor: Actor, postId: number, revision?: number): Promise<PostInTopic> {
  const { post, topic } = await loadPost(trx, postId);
  const wasPublished = !post.held && !topic.scheduled && topic.removal_id === null;
  const inReach = admits(actor, 'read', actor.site.categories.get(topic.category_id));
  const withdrawal = trx('actions')
    .where({ id: post.removal_id ?? 0, kind: 'post.withdraw' })
    .where('created_at', '>', Date.now() - REPORTABLE_AFTER_WITHDRAWAL);
  if (revision && wasPublished && inReach && !post.purged && (await exists(withdrawal))) return { post, topic };
  return findPostForUpdate(trx, actor, postId);
}

/** The reporter's word is taken, unless it names an edit that was never shown. */
async function revisionRead(trx: Trx, post: PostRow, claimed = post.revision): Promise<number> {
  if (claimed >= post.revision) return post.revision;
  const neverShown = trx('reviews as q')
    .leftJoin('actions as a', 'a.id', 'q.settled_by')
    .where({ 'q.post_id': post.id, 'q.kind': 'edit', 'q.revision': claimed })
    .whereRaw("coalesce(a.kind, '') <> 'review.approve'");
  return (await exists(neverShown)) ? post.revision : claimed;
}

/** Only established members count, so that nobody can hide a post with accounts made for the purpose. */
async function isReportedEnough(trx: Trx, site: Site, post: PostRow): Promise<boolean> {
  const needed = site.settings.hideAfterReports;
  if (!needed || post.held || post.removal_id || rolesOf(site, post.author_id).some(isStaffRole)) return false;
  const open = trx('reviews').where({ post_id: post.id, kind: 'report', settled_by: null }).select('member_id');
  const reporters: MemberRow[] = await trx('members').whereIn('id', open).where({ state: 'active' });
  if (reporters.length < needed || (await wasLeftUp(trx, post))) return false;
  let counted = 0;
  for (const reporter of reporters.filter((each) => !isSuspended(each))) {
    if (actorOf(site, reporter).roles.some(isStaffRole) || (await isEstablished(trx, reporter))) counted++;
  }
  return counted >= needed;
}

/** Once staff have read this text after a report and left it up, more reports only bring it back to the queue. */
function wasLeftUp(trx: Trx, post: PostRow): Promise<boolean> {
  return exists(
    trx('reviews as q')
      .join('actions as a', 'a.id', 'q.settled_by')
      .where({ 'q.post_id': post.id, 'q.kind': 'report' })
      .whereIn('a.kind', ['review.approve', 'review.dismiss'])
      .where('a.created_at', '>=', post.edited_at ?? 0),
  );
}

async function hide(trx: Trx, site: Site, { post, topic }: PostInTopic): Promise<void> {
  const action = await logAction(trx, operator(site), 'post.hide', { topic, post });
  await applyUpdates(trx, [{ subject: 'posts', ids: [post.id], values: { held: 1 } }]);
  const note = encodeCause({ why: 'reports' });
  await addReview(trx, { kind: 'hold', post_id: post.id, member_id: post.author_id, revision: post.revision, note });
  await recordEvent(trx, site, 'post.hidden', { action, authorId: post.author_id });
}
