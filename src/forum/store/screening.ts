import type { Db } from '../../db/connection.ts';
import { distinct, exists } from '../../db/queries.ts';
import type { MemberRow } from '../../db/rows.ts';
import { type Inspection, inspect } from '../../text/markup/inspect.ts';
import { msg } from '../../text/messages/message.ts';
import type { Actor } from '../access/actor.ts';
import { contributor, isStaff } from '../access/policy.ts';
import { invalid } from '../refusal.ts';
import type { Site } from '../site/site.ts';
import { isHoldingAll, isNewcomer } from './newcomers.ts';
import type { Likeness, Writing } from './repeats.ts';
import { likenessOf } from './repeats.ts';
import type { Cause } from './review-notes.ts';
import type { RuleHit } from './rule-hits.ts';
import { hitsIn, hitsInLinks, matchedText } from './rule-hits.ts';

const MAX_MENTIONS = 20;
const MAX_IMAGES = 20;
const MAX_FILES = 20;
/** A member stops being new once this many of their posts are published. */
const POSTS_TO_BE_KNOWN = 3;

export interface Screened extends Inspection {
  /** Why the text must wait for approval, if it must. */
  hold: Cause | null;
  /** Why moderators should look at it once published, if they should. */
  flag: Cause | null;
  /** Of a newcomer's text, and the earlier posts that it repeats. */
  likeness?: Likeness;
}

type Alongside = Record<string, string | undefined>;

/** Checks a new or edited post against the limits, the word rules and the settings for new members. */
export async function screen(
  db: Db,
  actor: Actor,
  body: string,
  alongside: Alongside = {},
  topicId?: number,
): Promise<Screened> {
  return screenAuthor(db, actor, screenText(actor.site, body, alongside), { body, title: alongside.title, topicId });
}

/** The part of `screen` that needs no database. */
export function screenText(site: Site, body: string, alongside: Alongside = {}): Screened {
  const inspection = checkMarkup(body);
  if (inspection.mentions.length > MAX_MENTIONS)
    throw invalid('body', msg('post.tooManyMentions', { most: MAX_MENTIONS }));
  if (inspection.uploads.length > MAX_IMAGES) throw invalid('body', msg('post.tooManyImages', { most: MAX_IMAGES }));

  if (inspection.files.length > MAX_FILES) throw invalid('body', msg('post.tooManyFiles', { most: MAX_FILES }));

  const fields = Object.entries(alongside).map(([field, text = '']): [string, RuleHit[]] => [
    field,
    hitsIn(site.filter, text),
  ]);
  fields.push(['body', [...hitsIn(site.filter, inspection.text), ...hitsInLinks(site.filter, inspection.links)]]);
  for (const [field, hits] of fields) {
    const blocked = hits.find((hit) => hit.rule.action === 'block');
    if (blocked) throw notAllowed(field, blocked);
  }
  const hits = fields.flatMap(([, inField]) => inField);
  return { ...inspection, hold: causeOf('hold', hits), flag: causeOf('flag', hits) };
}

export function causeOf(action: 'hold' | 'flag', hits: RuleHit[]): Cause | null {
  const patterns = distinct(hits.filter(({ rule }) => rule.action === action).map(({ rule }) => rule.pattern));
  return patterns.length > 0 ? { why: 'rules', patterns: patterns.slice(0, 10) } : null;
}

/** The part of `screen` that depends on who is writing. */
export async function screenAuthor(db: Db, actor: Actor, screened: Screened, writing: Writing): Promise<Screened> {
  const { site } = actor;
  const hold = screened.hold ?? (await whyHeldAsNew(db, actor, screened));
  if (!(site.settings.holdRepeats || isHoldingAll(site)) || !(await isNewcomer(db, actor)))
    return { ...screened, hold };

  const likeness = site.settings.holdRepeats ? await likenessOf(db, contributor(actor).id, writing) : undefined;
  const why = likeness?.repeats.length ? 'repeated' : isHoldingAll(site) && 'holdingAll';
  return { ...screened, hold: hold ?? (why ? { why } : null), likeness };
}

/** For text that cannot wait for approval, such as a tag or a profile. What a rule would hold is refused instead. */
export function screenLabel(site: Site, field: string, text: string): void {
  const hit = hitsIn(site.filter, text).find(({ rule }) => rule.action === 'block' || rule.action === 'hold');
  if (hit) throw notAllowed(field, hit);
}

/** For a private message. No moderator may read it, so a rule that would hold it refuses it, and a flag does nothing. */
export function screenUnseen(site: Site, body: string): Inspection {
  const text = screenText(site, body);
  const hit = [...hitsIn(site.filter, text.text), ...hitsInLinks(site.filter, text.links)].find(
    ({ rule }) => rule.action === 'hold',
  );
  if (hit) throw notAllowed('body', hit);
  return text;
}

function notAllowed(field: string, hit: RuleHit): Error {
  return invalid(field, msg('post.blockedWord', { word: matchedText(hit) }));
}

async function whyHeldAsNew(db: Db, actor: Actor, { links }: Inspection): Promise<Cause | null> {
  const policy = actor.site.settings.holdNewMembers;
  if (policy === 'never' || (policy === 'links' && links.every(isPermalink)) || isStaff(actor)) return null;
  if (await isKnown(db, contributor(actor))) return null;
  return { why: policy === 'links' ? 'newMemberLink' : 'newMember' };
}

/** Every quotation has one. */
function isPermalink(link: string): boolean {
  return /^\/p\/\d+$/.test(link);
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
