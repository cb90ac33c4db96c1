// Trying rules on real posts before they are saved.

import { setImmediate as yieldToRequests } from 'node:timers/promises';
import { type Db, type Trx, transact } from '../../db/connection.ts';
import { insert } from '../../db/queries.ts';
import type { MemberRow, PostRow, TopicRow, WordCheckRow } from '../../db/rows.ts';
import { foldKey } from '../../text/fold.ts';
import { visibleText } from '../../text/markup/inspect.ts';
import { compileFilter, type WordFilter } from '../../text/words/filter.ts';
import type { Rule } from '../../text/words/rule.ts';
import { type Actor, actorOf, signedIn } from '../access/actor.ts';
import { authorize } from '../access/policy.ts';
import { listedPosts } from '../access/visibility.ts';
import { totalsOf } from '../reading/categories.ts';
import { found } from '../refusal.ts';
import type { Forum } from '../site/forum.ts';
import { enqueue } from '../site/job-queue.ts';
import type { Site } from '../site/site.ts';
import { type WithPoll, withPoll } from '../store/polls.ts';
import { hitsInPost, hitsInTexts, matchedText, type Passage, passageOf } from '../store/rule-hits.ts';

const RECENT_POSTS = 5000;
const BATCH = 250;
const MAX_WORDS = 500;

export interface Finding {
  word: string;
  pattern: string;
  posts: number;
  example: Passage & { postId: number };
}

export interface Findings {
  scanned: number;
  /** How many posts have at least one hit. */
  changed: number;
  words: Finding[];
  /** The id below which scanning goes on. */
  below: number;
}

const start = (): Findings => ({ scanned: 0, changed: 0, words: [], below: 2 ** 32 });

/** The forum's exceptions apply, so a word that was just allowed drops out of the findings. */
function filterFor(site: Site, rules: Rule[]): WordFilter {
  const tried = rules.map(
    (rule): Rule => (rule.action === 'allow' && rules.length === 1 ? { ...rule, action: 'censor' } : rule),
  );
  return compileFilter([...tried, ...site.rules.filter((rule) => rule.action === 'allow')]);
}

/** Scans the next older posts that the actor can read. Says whether there were none left. */
async function scan(db: Db, actor: Actor, filter: WordFilter, findings: Findings, limit: number): Promise<boolean> {
  const posts: (PostRow & WithPoll & Pick<TopicRow, 'title'>)[] = await withPoll(listedPosts(db, actor), 'p')
    .where('p.id', '<', findings.below)
    .orderBy('p.id', 'desc')
    .limit(limit)
    .select('p.id', 'p.parent_id', 'p.body', 'p.format', 't.title');
  const known = new Map(findings.words.map((finding) => [finding.word, finding]));
  for (const post of posts) {
    const all = hitsInTexts(filter, { ...post, title: post.parent_id === null ? post.title : null }, post.format);
    const hits = new Map(all.map((hit) => [foldKey(matchedText(hit)).replace(/\s+/g, ' '), hit]));
    for (const [word, hit] of hits) {
      const finding = known.get(word);
      if (finding) finding.posts++;
      else if (known.size < MAX_WORDS)
        known.set(word, {
          word,
          pattern: hit.rule.pattern,
          posts: 1,
          example: { postId: post.id, ...passageOf(hit) },
        });
    }
    if (hits.size > 0) findings.changed++;
  }
  findings.scanned += posts.length;
  findings.below = posts.at(-1)?.id ?? 0;
  findings.words = [...known.values()].sort((a, b) => b.posts - a.posts);
  return posts.length < limit;
}

export interface Trial extends Findings {
  total: number;
}

export async function tryRules(db: Db, actor: Actor, rules: Rule[]): Promise<Trial> {
  authorize(actor, 'words');
  const [filter, findings] = [filterFor(actor.site, rules), start()];
  while (findings.scanned < RECENT_POSTS && !(await scan(db, actor, filter, findings, BATCH))) await yieldToRequests();
  return { ...findings, total: (await totalsOf(db, actor)).postCount };
}

/** Starts the same trial over the whole history, in the background. */
export async function startCheck(trx: Trx, actor: Actor, rules: Rule[]): Promise<number> {
  authorize(actor, 'words');
  const checkId = await insert(trx, 'word_checks', {
    member_id: signedIn(actor).id,
    total: (await totalsOf(trx, actor)).postCount,
    rules: JSON.stringify(rules),
    findings: JSON.stringify(start()),
    created_at: Date.now(),
  });
  await enqueue(trx, 'word-check', { checkId });
  return checkId;
}

export async function continueCheck(forum: Forum, checkId: number): Promise<boolean> {
  const { db } = forum;
  const check: WordCheckRow | undefined = await db('word_checks').where({ id: checkId, finished_at: null }).first();
  if (!check) return true;
  const member: MemberRow = await db('members').where({ id: check.member_id }).first();
  const actor = actorOf(await forum.site(), member);
  const [filter, findings] = [filterFor(actor.site, JSON.parse(check.rules)), JSON.parse(check.findings) as Findings];
  let finished = false;
  for (let batch = 0; batch < 20 && !finished; batch++) {
    finished = await scan(db, actor, filter, findings, BATCH);
    await yieldToRequests();
  }
  const progress = { findings: JSON.stringify(findings), finished_at: finished ? Date.now() : null };
  await transact(db, async (trx) => trx('word_checks').where({ id: checkId }).update(progress));
  return finished;
}

/** Only for whoever asked, since the examples come from what they can read. */
export async function readCheck(
  db: Db,
  actor: Actor,
  id: number,
): Promise<{ rules: Rule[]; trial: Trial; finished: boolean }> {
  authorize(actor, 'words');
  const check: WordCheckRow = found(
    await db('word_checks')
      .where({ id, member_id: signedIn(actor).id })
      .first(),
    'check',
  );
  const [rules, findings]: [Rule[], Findings] = [JSON.parse(check.rules), JSON.parse(check.findings)];
  const filter = filterFor(actor.site, rules);
  // Since the scan, a word may have been allowed, and an example deleted or moved out of reach.
  const examples = findings.words.map((finding) => finding.example.postId);
  const readable: number[] = await listedPosts(db, actor).whereIn('p.id', examples).pluck('p.id');
  const words = findings.words
    .filter(({ example }) => readable.includes(example.postId))
    .filter(({ example }) => filter.find(example.before + example.match + example.after).length > 0);
  return { rules, trial: { ...findings, words, total: check.total }, finished: check.finished_at !== null };
}

export interface Fired {
  match: string;
  rule: Rule;
}

/** Runs typed text through every rule, as if it were a post. */
export function testText(actor: Actor, typed: string): { shown: string; fired: Fired[] } {
  authorize(actor, 'words');
  const { filter } = actor.site;
  const fired = hitsInPost(filter, typed, 'markdown')
    .slice(0, 100)
    .map((hit) => ({ match: matchedText(hit), rule: hit.rule }));
  return { shown: filter.censor(visibleText(typed, 'markdown')), fired };
}
