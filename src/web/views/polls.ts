// A poll is drawn for each reader, and set into the posts that readers share.

import type { TopicRow } from '../../db/rows.ts';
import { zoneOf } from '../../forum/access/actor.ts';
import { type PollView, readPoll } from '../../forum/reading/polls.ts';
import type { Angle } from '../../forum/reading/thread.ts';
import type { ThreadPost } from '../../forum/reading/thread-posts.ts';
import { wordAll } from '../../text/messages/word-all.ts';
import { withAngle } from '../http/angles.ts';
import type { Ctx } from '../http/context.ts';
import { csrfToken } from '../http/csrf.ts';
import { type Fragment, fragment } from '../http/prepared.ts';
import { templates } from './environment.ts';

/** Where `post.njk` wants a post's poll. No member's text can spell this, as it is escaped. */
const SLOT = /<!--poll (\d+)-->/;

/** Markup, with a post's id wherever its poll goes. */
export type Slotted = (Fragment | number)[];

export function slotted(html: string): Slotted {
  return html.split(SLOT).map((part, index) => (index % 2 ? Number(part) : fragment(part)));
}

export async function pollsAmong({ db, actor }: Ctx, topic: TopicRow, posts: ThreadPost[]): Promise<PollView[]> {
  const polls: PollView[] = [];
  for (const { id, author, state, path, pollId } of posts) {
    if (!pollId || !author) continue;
    const standing = state === 'waiting' ? 'waiting' : 'live';
    const poll = await readPoll(db, actor, topic, { id, author_id: author.id, standing, path, poll_id: pollId });
    if (poll) polls.push(poll);
  }
  return polls;
}

export function withPolls(ctx: Ctx, parts: Slotted, polls: PollView[], angle: Angle): Fragment[] {
  return parts.flatMap((part) => {
    if (typeof part !== 'number') return part;
    const poll = polls.find(({ postId }) => postId === part);
    return poll ? fragment(renderPoll(ctx, poll, angle)) : [];
  });
}

function renderPoll(ctx: Ctx, poll: PollView, angle: Angle): string {
  const { site, language, member } = ctx.actor;
  return templates.render('forum/poll.njk', {
    base: site.config.address.base,
    language,
    zone: zoneOf(ctx.actor),
    query: withAngle('', angle),
    guest: !member,
    csrf: () => csrfToken(ctx),
    poll: wordAll(language, poll),
  });
}
