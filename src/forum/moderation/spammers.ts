import { setImmediate as yieldToRequests } from 'node:timers/promises';
import type { z } from 'zod';
import type { Db, Trx } from '../../db/connection.ts';
import { chunks, postsWithTopics } from '../../db/dialect.ts';
import { count, distinct } from '../../db/queries.ts';
import type { ActionRow, PostRow, TopicRow } from '../../db/rows.ts';
import { visibleText } from '../../text/markup/inspect.ts';
import { msg } from '../../text/messages/message.ts';
import type { Segment } from '../../text/search/highlight.ts';
import { highlightedExcerpt } from '../../text/search/highlight.ts';
import type { Actor } from '../access/actor.ts';
import { authorize, canEverywhere, isAtLeast } from '../access/policy.ts';
import { listedPosts } from '../access/visibility.ts';
import { markSuspended } from '../accounts/evasion.ts';
import { logAction } from '../journal/actions.ts';
import { change } from '../journal/changes.ts';
import { forbidden, invalid, missing } from '../refusal.ts';
import { original } from '../site/censor.ts';
import { recordEvent } from '../site/events.ts';
import { lockSite } from '../site/site.ts';
import type { Filter, Selection, Subject } from '../store/selection.ts';
import { ALIAS, filterInput, selected, selectionOf } from '../store/selection.ts';
import { FOREVER } from '../time.ts';
import { launch } from './progress.ts';
import type { RosterEntry } from './roster.ts';
import { rosterOf } from './roster.ts';
import { authorizeSanction, type membersInput } from './sanctions.ts';
import { tracePhases } from './traces.ts';

function authorizeSpamRemoval(actor: Actor): void {
  authorize(actor, 'members');
  if (!canEverywhere(actor, 'moderate')) throw forbidden(msg('spam.needsEveryCategory'));
}

export interface Suspect extends RosterEntry {
  /** The passage of theirs that matched the filter or, without one, of the last thing that they wrote. */
  evidence: { postId: number; title: string; marked: Segment[] } | null;
}

/**
 * Those among the members whom the actor may remove, and how many posts their topics would take along. `chosenBy` is
 * the listing in which they were found.
 */
export async function forecastSpamRemoval(
  db: Db,
  actor: Actor,
  memberIds: number[],
  chosenBy: { subject: Subject; filter: Filter } = { subject: 'posts', filter: filterInput.parse({}) },
): Promise<{ accounts: Suspect[]; othersReplies: number }> {
  authorizeSpamRemoval(actor);
  const removable = memberIds.filter((id) => id !== actor.member?.id && isAtLeast(actor, id));
  const accounts = await rosterOf(db, actor, removable);
  if (accounts.length === 0) throw invalid('ids', msg('spam.noneChosen'));
  const ids = accounts.map((account) => account.id);
  const evidence = await evidenceOf(db, chosenBy.subject, {
    ...(await selectionOf(db, actor, chosenBy.filter)),
    authorIds: ids,
  });
  return {
    accounts: accounts.map((account) => ({ ...account, evidence: evidence.get(account.id) ?? null })),
    othersReplies: await count(listedPosts(db, actor).whereIn('t.author_id', ids).whereNotIn('p.author_id', ids)),
  };
}

async function evidenceOf(db: Db, subject: Subject, selection: Selection): Promise<Map<number, Suspect['evidence']>> {
  const latest: { id: number }[] = await selected(db, subject, selection)
    .groupBy(`${ALIAS[subject]}.author_id`)
    .max({ id: subject === 'topics' ? 't.first_post_id' : 'p.id' });
  const evidence = new Map<number, Suspect['evidence']>();
  for (const some of chunks(latest, 50)) {
    const posts: (PostRow & Pick<TopicRow, 'title'>)[] = await postsWithTopics(db)
      .whereIn(
        'p.id',
        some.map(({ id }) => id),
      )
      .select('p.*', 't.title');
    for (const post of posts) {
      const [title, body] = [original(post.title), visibleText(original(post.body), post.format)];
      const marked = highlightedExcerpt(post.parent_id ? body : `${title} · ${body}`, selection.text ?? '');
      evidence.set(post.author_id, { postId: post.id, title, marked });
    }
    await yieldToRequests();
  }
  return evidence;
}

/** Suspends the accounts for good and takes away their posts, profiles and other traces, as one action with one undo. */
export async function removeSpammers(trx: Trx, actor: Actor, input: z.output<typeof membersInput>): Promise<ActionRow> {
  authorizeSpamRemoval(actor);
  const authorIds = distinct(input.ids);
  if (authorIds.length === 0) throw invalid('ids', msg('spam.noneTicked'));
  await lockSite(trx);
  for (const memberId of authorIds) authorizeSanction(actor, memberId);
  // Erased accounts count too, or erasing one would keep its spam out of reach.
  if ((await count(trx('members').whereIn('id', authorIds))) < authorIds.length) throw missing('member');

  const action = await logAction(trx, actor, 'members.spam', {
    reason: input.reason || actor.site.language.word(msg('reason.spam')),
    memberId: authorIds.length === 1 ? authorIds[0] : undefined,
    details: { accounts: authorIds.length },
  });
  await change(trx, action, [
    { subject: 'members', ids: authorIds, values: { suspended_until: FOREVER, bio: null, avatar_key: null } },
  ]);
  await markSuspended(trx, actor.site, authorIds);
  await recordEvent(trx, actor.site, 'members.sanctioned', { action, memberIds: authorIds });
  const selection = { categoryIds: [...actor.site.categories.keys()], authorIds, evenWithdrawn: true as const };
  const values = { removal_id: action.id };
  // Replies in topics that are already deleted go too, or restoring such a topic would bring the spam back.
  return launch(trx, actor.site, action, [
    { subject: 'topics', selection, values },
    { subject: 'posts', selection: { ...selection, evenGone: true, repliesOnly: true }, values },
    ...tracePhases(authorIds, { from: null, to: action.id }),
  ]);
}
