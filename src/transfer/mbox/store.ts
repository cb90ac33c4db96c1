import type { Trx } from '../../db/connection.ts';
import { exists } from '../../db/queries.ts';
import type { PostRow, TopicRow } from '../../db/rows.ts';
import { written } from '../../forum/site/censor.ts';
import type { Site } from '../../forum/site/site.ts';
import { type NewPost, storePost, storeTopic } from '../../forum/store/posts.ts';
import { recount } from '../../forum/store/tallies.ts';
import { MAX_BODY, MAX_TITLE } from '../../forum/writing/posting.ts';
import { figure } from '../../text/counted.ts';
import { visibleText } from '../../text/markup/inspect.ts';
import { authorOf } from './authors.ts';
import type { ListMail } from './message.ts';
import { adoptReplies, awaitAncestors, type Parent, placeOf } from './threading.ts';

export type Outcome = { skipped: string } | { notes: string[] };

/** The caller holds the site's lock, so no moderator and no other import is moving posts meanwhile. */
export async function storeMessage(trx: Trx, site: Site, category_id: number, message: ListMail): Promise<Outcome> {
  const identity = { category_id, message_key: message.key };
  if (await exists(trx('imported_messages').where(identity))) return { skipped: 'it is in an earlier import' };
  const { parent, awaited, purged } = await placeOf(trx, category_id, message);
  if (purged) {
    await trx('imported_messages').insert(identity);
    return { skipped: 'all that it answers has been purged' };
  }

  const notes = [...message.notes];
  const title = parent ? message.title : shortened(message.title);
  if (title !== message.title) notes.push('its subject is too long for a title, so the whole of it opens the post');
  const [first = '', ...others] = partsOf(
    title === message.title ? message.text : `${message.title}\n\n${message.text}`,
  );
  if (others.length > 0) notes.push(`it has over ${figure(MAX_BODY)} characters, so it goes on in replies to itself`);

  const authorId = await authorOf(trx, site, message);
  const postOf = (body: string): NewPost => {
    return { authorId, body, text: visibleText(body, 'mail'), format: 'mail', held: false, createdAt: message.sentAt };
  };
  const { post, topic } = parent
    ? await storeReply(trx, parent, postOf(first))
    : await storeTopic(trx, { category_id, title: written(title) }, postOf(first));
  for (const part of others) await storeReply(trx, post, postOf(part));
  if (topic.removal_id !== null) notes.push('its topic is in the trash, so it is there too');

  await trx('imported_messages').insert({ ...identity, post_id: post.id });
  await awaitAncestors(trx, category_id, post.id, awaited);
  await adoptReplies(trx, category_id, message.key, post.id);
  return { notes };
}

async function storeReply(trx: Trx, parent: Parent, reply: NewPost): Promise<{ topic: TopicRow; post: PostRow }> {
  const topic: TopicRow = await trx('topics').where({ id: parent.topic_id }).forUpdate().first();
  const post = await storePost(trx, topic, parent, reply);
  // A deleted parent now has to hold its place.
  if (parent.standing !== 'live') await recount(trx, [topic.id]);
  return { topic, post };
}

function shortened(title: string): string {
  const characters = [...title];
  return characters.length > MAX_TITLE ? `${characters.slice(0, MAX_TITLE - 1).join('')}…` : title;
}

/** Cuts at the end of a line where there is one, and never within a surrogate pair. */
function partsOf(text: string): string[] {
  const parts: string[] = [];
  let rest = text;
  while (rest.length > MAX_BODY) {
    const lineEnd = rest.lastIndexOf('\n', MAX_BODY - 1) + 1;
    const end = lineEnd > MAX_BODY / 2 ? lineEnd : MAX_BODY - (rest.slice(0, MAX_BODY).isWellFormed() ? 0 : 1);
    parts.push(rest.slice(0, end));
    rest = rest.slice(end);
  }
  return [...parts, rest];
}
