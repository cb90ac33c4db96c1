// A small forum with every kind of row, written by the release through its command line and HTTP alone.
import type { Installation } from '../installation.ts';
import { addLetters } from './letters.ts';
import { addMembers, PASSWORD } from './members.ts';
import { addModeration } from './moderation.ts';
import { addWaiting } from './waiting.ts';
import { addWriting } from './writing.ts';

/** Gives the facts that the tests need: the secrets that only users hold, and which row is which. */
export async function writeForum(forum: Installation, smtp, scratch: string) {
  // `shown` is text that only pages give, as [name, path, text].
  const facts = { password: PASSWORD, people: {}, ids: {}, links: {}, images: [], shown: [] };
  const story = { forum, smtp, scratch, facts, cast: {} };
  await forum.serve();
  for (const chapter of [addMembers, addWriting, addModeration, addWaiting, addLetters]) await chapter(story);
  for (const [name, { id, apiToken, cookies }] of Object.entries(story.cast))
    facts.people[name] = { id, apiToken, session: cookies.get('folkmoot') };
  return facts;
}
