// Which words in staff's reasons and notes mean a member who is being erased. Members choose their own names, so a name
// that is also an ordinary word must not let them blank that word in everyone else's record.

import type { Db } from '../../db/connection.ts';
import { containing, containingInAnyCase } from '../../db/dialect.ts';
import { exists } from '../../db/queries.ts';
import type { ActionRow, MemberRow } from '../../db/rows.ts';
import { parseQuery } from '../../text/search/query.ts';
import { hasWholeWords, isOneWord, wholeWords } from '../../text/whole-words.ts';
import { namesAnOffence } from '../../text/words/offences.ts';
import { detailsOf } from '../journal/actions.ts';
import type { Site } from '../site/site.ts';
import type { Reference } from '../store/lifecycle.ts';
import { keyOfName } from '../store/members.ts';
import { isCommon, whereTextMatches } from '../store/text-matching.ts';

interface Name {
  text: string;
  /** When the member took it. */
  since: number;
}

/** Where staff write. */
const STAFF_TEXTS = [
  ['actions', 'reason'],
  ['notes', 'body'],
] as const;

export async function referencesTo(db: Db, site: Site, member: MemberRow): Promise<Reference[]> {
  const addresses = [member.email, member.pending_email].filter((address) => address !== null);
  const references = addresses.map((text) => ({ text, pattern: finding(text, []) }));
  for (const name of await namesOf(db, member)) {
    // An @mention can mean nothing else.
    const sign = (await isOrdinary(db, site, member, name)) ? '@' : '';
    const longer = (await namesAround(db, member, name.text)).map((other) => sign + other);
    references.push({ text: name.text, pattern: finding(sign + name.text, longer) });
  }
  return references;
}

/** The exceptions come first, so that they use up the text within them. */
function finding(text: string, exceptions: string[]): RegExp {
  return new RegExp([...exceptions.map(wholeWords), `(${wholeWords(text)})`].join('|'), 'giu');
}

/** Other members' names that contain this one, as "Ann Lee" does "Ann". */
function namesAround(db: Db, member: MemberRow, name: string): Promise<string[]> {
  const others = db('members').whereNot({ id: member.id }).whereNot({ state: 'erased' });
  return containing(others, 'name_key', keyOfName(name))
    .whereNot({ name_key: keyOfName(name) })
    .limit(1000)
    .pluck('name');
}

async function namesOf(db: Db, member: MemberRow): Promise<Name[]> {
  const renames: ActionRow[] = await db('actions').where({ kind: 'member.rename', member_id: member.id }).orderBy('id');
  const first = (renames[0] && detailsOf(renames[0]).name) ?? member.name;
  const later = renames.map((rename) => ({ text: detailsOf(rename).to ?? member.name, since: rename.created_at }));
  const names = [{ text: first, since: member.created_at }, ...later];
  return names.filter(({ text }, at) => names.findIndex((name) => name.text === text) === at);
}

async function isOrdinary(db: Db, site: Site, member: MemberRow, name: Name): Promise<boolean> {
  return (
    isModeratorsTerm(site, name.text) ||
    (!looksLikeFullName(name.text) && !(await hasTakenPart(db, member))) ||
    (await staffUsedEarlier(db, member, name)) ||
    (await membersUsedEarlier(db, member, name))
  );
}

/** The forum's own messages use it, or it has only such words as "personal attack" and "off topic" do. */
function isModeratorsTerm({ language }: Site, text: string): boolean {
  const inMessages = (words: string): boolean =>
    Object.values(language.catalog).some((each) => hasWholeWords(each, words));
  const words = text.split(/[\s-]+/);
  return (
    inMessages(text) || (words.some(namesAnOffence) && words.every((word) => namesAnOffence(word) || inMessages(word)))
  );
}

function looksLikeFullName(text: string): boolean {
  return !isOneWord(text) && !/^\p{Ll}/u.test(text);
}

/** Staff have had no cause to write about someone who never did anything. */
async function hasTakenPart(db: Db, { id }: MemberRow): Promise<boolean> {
  return (
    (await exists(db('posts').where({ author_id: id }))) ||
    (await exists(db('private_messages').where({ author_id: id }))) ||
    (await exists(db('reviews').where({ member_id: id }))) ||
    (await exists(db('actions').where({ actor_id: id }).orWhere({ member_id: id })))
  );
}

async function staffUsedEarlier(db: Db, member: MemberRow, { text, since }: Name): Promise<boolean> {
  for (const [table, column] of STAFF_TEXTS) {
    const earlier = db(table).where('created_at', '<', since).whereRaw('coalesce(member_id, 0) <> ?', [member.id]);
    const texts: string[] = await containingInAnyCase(earlier, column, text).limit(100).pluck(column);
    if (texts.some((each) => hasWholeWords(each, text))) return true;
  }
  return false;
}

async function membersUsedEarlier(db: Db, member: MemberRow, { text, since }: Name): Promise<boolean> {
  const phrase = `"${text}"`;
  if (parseQuery(phrase).wanted.length === 0) return false;
  if (await isCommon(db, phrase)) return true;
  const earlier = db('posts').where('created_at', '<', since).whereNot({ author_id: member.id });
  return exists(whereTextMatches(db, earlier, 'id', phrase));
}
