import type { Db } from '../../db/connection.ts';
import { distinct, exists } from '../../db/queries.ts';
import type { MemberRow } from '../../db/rows.ts';
import { type Inspection, inspect } from '../../text/markup/inspect.ts';
import { msg } from '../../text/messages/message.ts';
import type { Actor } from '../access/actor.ts';
import { contributor, isStaff } from '../access/policy.ts';
import { invalid } from '../refusal.ts';
import type { Site } from '../site/site.ts';
import type { Cause } from './review-notes.ts';

const MAX_MENTIONS = 20;
const MAX_IMAGES = 20;
/** A member stops being new once this many of their posts are published. */
const POSTS_TO_BE_KNOWN = 3;

export interface Screened extends Inspection {
  /** Why the text must wait for approval, if it must. */
  hold: Cause | null;
  /** Why moderators should look at it once published, if they should. */
  flag: Cause | null;
}

type Alongside = Record<string, string | undefined>;

/** Checks a new or edited post against the limits, the word rules and the setting for new members. */
export async function screen(db: Db, actor: Actor, body: string, alongside: Alongside = {}): Promise<Screened> {
  return holdIfNew(db, actor, screenText(actor.site, body, alongside));
}

/** The part of `screen` that needs no database. */
export function screenText(site: Site, body: string, alongside: Alongside = {}): Screened {
  const inspection = checkMarkup(body);
  if (inspection.mentions.length > MAX_MENTIONS)
    throw invalid('body', msg('post.tooManyMentions', { most: MAX_MENTIONS }));
  if (inspection.uploads.length > MAX_IMAGES) throw invalid('body', msg('post.tooManyImages', { most: MAX_IMAGES }));

  const rules = Object.entries({ ...alongside, body: inspection.text }).flatMap(([field, text = '']) => {
    const hits = site.filter.find(text);
    const blocked = hits.find((hit) => hit.rule.action === 'block');
    if (blocked) throw notAllowed(field, text.slice(blocked.start, blocked.end));
    return hits.map((hit) => hit.rule);
  });
  const matched = (action: 'hold' | 'flag'): Cause | null => {
    const patterns = distinct(rules.filter((rule) => rule.action === action).map((rule) => rule.pattern));
    return patterns.length > 0 ? { why: 'rules', patterns: patterns.slice(0, 10) } : null;
  };
  return { ...inspection, hold: matched('hold'), flag: matched('flag') };
}

export async function holdIfNew(db: Db, actor: Actor, screened: Screened): Promise<Screened> {
  return { ...screened, hold: screened.hold ?? (await whyHeldAsNew(db, actor, screened)) };
}

/** For text that cannot wait for approval, such as a tag or a profile. What a rule would hold is refused instead. */
export function screenLabel(site: Site, field: string, text: string): void {
  const hit = site.filter.find(text).find(({ rule }) => rule.action === 'block' || rule.action === 'hold');
  if (hit) throw notAllowed(field, text.slice(hit.start, hit.end));
}

function notAllowed(field: string, word: string): Error {
  return invalid(field, msg('post.blockedWord', { word: word.slice(0, 100) }));
}

async function whyHeldAsNew(db: Db, actor: Actor, { hasLinks }: Inspection): Promise<Cause | null> {
  const policy = actor.site.settings.holdNewMembers;
  if (policy === 'never' || (policy === 'links' && !hasLinks) || isStaff(actor)) return null;
  if (await isKnown(db, contributor(actor))) return null;
  return { why: policy === 'links' ? 'newMemberLink' : 'newMember' };
}

async function isKnown(db: Db, member: MemberRow): Promise<boolean> {
  if (member.trusted) return true;
  const published = db('posts as p')
    .join('topics as t', 't.id', 'p.topic_id')
    .where({ 'p.author_id': member.id, 'p.standing': 'live', 't.standing': 'live' });
  return exists(published.offset(POSTS_TO_BE_KNOWN - 1));
}

export function checkMarkup(body: string): Inspection {
  const inspection = inspect(body);
  if (inspection.problem) throw invalid('body', inspection.problem);
  return inspection;
}
