import { z } from 'zod';
import type { Db, Trx } from '../../db/connection.ts';
import { chunks, containing } from '../../db/dialect.ts';
import { count, exists, insert, storedKey } from '../../db/queries.ts';
import type { WordRuleRow } from '../../db/rows.ts';
import { msg } from '../../text/messages/message.ts';
import type { WordList } from '../../text/words/list.ts';
import { cleanPattern, MATCH_MODES, RULE_ACTIONS, type Rule, ruleKey, ruleProblem } from '../../text/words/rule.ts';
import type { Actor } from '../access/actor.ts';
import { authorize } from '../access/policy.ts';
import { blankable, line, pageNumber } from '../fields.ts';
import { logAction } from '../journal/actions.ts';
import { mapPage, type Page, paginate } from '../paging.ts';
import { found, invalid } from '../refusal.ts';
import { ruleOf, touchSite } from '../site/site.ts';
import { type Byline, bylinesOf } from '../store/byline.ts';

const MAX_RULES = 50_000;

export const ruleInput = z.object({
  pattern: line(msg('noun.pattern'), 100),
  action: z.enum(RULE_ACTIONS).default('censor'),
  match: z.enum(MATCH_MODES).default('normal'),
  replacement: blankable(line(msg('noun.replacement'), 100)),
});

export function checkedRule(input: z.output<typeof ruleInput>): Rule {
  const replacement = input.action === 'censor' ? (input.replacement ?? null) : null;
  const rule = { ...input, pattern: cleanPattern(input.pattern), replacement };
  const problem = ruleProblem(rule);
  if (problem) throw invalid('pattern', problem);
  return rule;
}

const keyOf = (pattern: string): string => storedKey(ruleKey(pattern));

function columns({ pattern, action, match, replacement }: Rule): Partial<WordRuleRow> {
  return { pattern, pattern_key: keyOf(pattern), action, match_mode: match, replacement };
}

function provenance(actor: Actor): Partial<WordRuleRow> {
  return { author_id: actor.member?.id ?? null, created_at: Date.now() };
}

/** Adds a rule, or with an id changes one. */
export async function saveRule(
  trx: Trx,
  actor: Actor,
  input: z.output<typeof ruleInput>,
  id?: number,
): Promise<Rule & { id: number }> {
  authorize(actor, 'words');
  const rule = checkedRule(input);
  await touchSite(trx, 'rules');
  if (
    await exists(
      trx('word_rules')
        .where({ pattern_key: keyOf(rule.pattern) })
        .whereNot({ id: id ?? 0 }),
    )
  ) {
    throw invalid('pattern', msg('rule.exists', { pattern: rule.pattern }));
  }
  if (id)
    await trx('word_rules')
      .where({ id: (await findRule(trx, actor, id)).id })
      .update(columns(rule));
  else await refuseIfFull(trx, 1);
  await logAction(trx, actor, id ? 'words.edit' : 'words.add', { details: { name: rule.pattern } });
  return { ...rule, id: id ?? (await insert(trx, 'word_rules', { ...columns(rule), ...provenance(actor) })) };
}

export async function removeRule(trx: Trx, actor: Actor, id: number): Promise<Rule & { id: number }> {
  const rule = await findRule(trx, actor, id);
  await touchSite(trx, 'rules');
  await trx('word_rules').where({ id }).delete();
  await logAction(trx, actor, 'words.remove', { details: { name: rule.pattern } });
  return rule;
}

export async function findRule(db: Db, actor: Actor, id: number): Promise<Rule & { id: number }> {
  authorize(actor, 'words');
  return { id, ...ruleOf(found(await db('word_rules').where({ id }).first(), 'rule')) };
}

async function refuseIfFull(trx: Trx, adding: number): Promise<void> {
  if ((await count(trx('word_rules'))) + adding > MAX_RULES)
    throw invalid('pattern', msg('rule.tooMany', { most: MAX_RULES }));
}

/** Moves the rules that the forum already has among the skipped lines. */
export async function withoutKnown(db: Db, actor: Actor, list: WordList): Promise<WordList> {
  authorize(actor, 'words');
  const known = new Set<string>(await db('word_rules').pluck('pattern_key'));
  const repeats = list.rules.filter((rule) => known.has(keyOf(rule.pattern)));
  const skipped = repeats.map(({ line, pattern }) => ({
    line,
    text: pattern,
    reason: msg('wordList.known'),
  }));
  return {
    rules: list.rules.filter((rule) => !known.has(keyOf(rule.pattern))),
    skipped: [...list.skipped, ...skipped].sort((a, b) => a.line - b.line),
  };
}

export async function importRules(trx: Trx, actor: Actor, list: WordList): Promise<WordList> {
  authorize(actor, 'words');
  await touchSite(trx, 'rules');
  const fresh = await withoutKnown(trx, actor, list);
  await refuseIfFull(trx, fresh.rules.length);
  for (const chunk of chunks(fresh.rules))
    await trx('word_rules').insert(chunk.map((rule) => ({ ...columns(rule), ...provenance(actor) })));
  if (fresh.rules.length > 0) await logAction(trx, actor, 'words.add', { total: fresh.rules.length });
  return fresh;
}

export const ruleListing = z.object({ page: pageNumber, q: blankable(line(msg('noun.query'), 100)) });

export interface ListedRule extends Rule {
  id: number;
  author: Byline | null;
  createdAt: number;
}

export async function listRules(
  db: Db,
  actor: Actor,
  { page, q }: z.output<typeof ruleListing>,
): Promise<Page<ListedRule>> {
  authorize(actor, 'words');
  const rules = q ? containing(db('word_rules'), 'pattern_key', ruleKey(q)) : db('word_rules');
  const rows = await paginate<WordRuleRow>(rules, { page, order: [['id', 'desc']], size: 50 });
  const authors = await bylinesOf(
    db,
    actor.site,
    rows.items.map((row) => row.author_id),
  );
  return mapPage(rows, (row) => ({
    id: row.id,
    ...ruleOf(row),
    author: authors.get(row.author_id) ?? null,
    createdAt: row.created_at,
  }));
}
