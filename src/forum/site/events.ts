// Commands record what has happened, and do not know who listens. `runtime/open.ts` names the listeners.

import type { Trx } from '../../db/connection.ts';
import type { ActionRow, MemberRow, PostRow, ReviewRow, TopicRow } from '../../db/rows.ts';
import type { Site } from './site.ts';

export interface Events {
  /** Readers can now see the post: it was just written, or approved, or its date has come. */
  'post.published': { post: PostRow; topic: TopicRow };
  /** A text with mentions has taken the place of the revision `before`. */
  'post.edited': { postId: number; before: number };
  'answer.accepted': { post: PostRow; byId: number };
  'post.withdrawn': { action: ActionRow; postId: number };
  /** One batch of a removal, which may have many. */
  'content.removed': { action: ActionRow; table: 'topics' | 'posts'; ids: number[] };
  /** Staff changed members' rows, and the journal says whose. */
  'rows.changedByStaff': { action: ActionRow };
  /** One batch of a move or a lock. */
  'topics.changedByStaff': { action: ActionRow; ids: number[] };
  /** A split or a merge, and whose topic or branch it took. */
  'topic.reshaped': { action: ActionRow; authorIds: number[] };
  'post.hidden': { action: ActionRow; authorId: number };
  /** Staff let in posts, edits or registrations, and the journal says whose. */
  'action.approved': { action: ActionRow };
  /** It concerns these members whether or not any row of theirs changed. */
  'members.sanctioned': { action: ActionRow; memberIds: number[] };
  'reviews.settled': { action: ActionRow; reviews: ReviewRow[] };
  'appeal.decided': { action: ActionRow; memberId: number };
  /** These members had read all of it, and now have not. */
  'conversation.unread': { conversationId: number; memberIds: number[] };
  'member.registered': { memberId: number };
  /** `member` still has the old address. */
  'email.changeRequested': { member: MemberRow };
  'verification.requested': { memberId: number };
  'reset.requested': { memberId: number };
}

/**
 * A listener runs within the command's transaction, so what it writes is committed with the command or not at all.
 * Whatever is slow, grows with the forum or leaves the database, it must hand to a job.
 */
export type Listener = {
  [Name in keyof Events]?: (trx: Trx, site: Site, events: Events[Name][]) => Promise<void>;
};

/** Several events of one name can be recorded at once, so that listeners handle them in a fixed number of queries. */
export async function recordEvent<Name extends keyof Events>(
  trx: Trx,
  site: Site,
  name: Name,
  ...events: Events[Name][]
): Promise<void> {
  for (const listener of site.listeners) await listener[name]?.(trx, site, events);
}
