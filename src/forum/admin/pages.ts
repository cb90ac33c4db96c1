import { z } from 'zod';
import type { Db, Trx } from '../../db/connection.ts';
import { exists, insert } from '../../db/queries.ts';
import type { PageRow } from '../../db/rows.ts';
import { renderHtml } from '../../text/markup/render.ts';
import { msg } from '../../text/messages/message.ts';
import { compileFilter } from '../../text/words/filter.ts';
import { type Actor, signedIn } from '../access/actor.ts';
import { authorize } from '../access/policy.ts';
import { checkbox, line } from '../fields.ts';
import { logAction } from '../journal/actions.ts';
import { conflict, found, invalid } from '../refusal.ts';
import { asIssue } from '../schema-errors.ts';
import { touchSite } from '../site/site.ts';
import { type Byline, type BylineColumns, byline, withByline } from '../store/byline.ts';
import { referentsOfPage } from '../store/older-texts.ts';
import { findReferents } from '../store/referents.ts';
import { checkMarkup } from '../store/screening.ts';
import { body } from '../writing/posting.ts';

const SLUG_RULE = asIssue(msg('page.badSlug'));

export const pageInput = z.object({
  title: line(msg('noun.title'), 100),
  slug: z
    .string(SLUG_RULE)
    .trim()
    .toLowerCase()
    .regex(/^[a-z0-9][a-z0-9-]{0,59}$/, SLUG_RULE),
  body,
  inFooter: checkbox,
});

export async function savePage(
  trx: Trx,
  actor: Actor,
  { inFooter, ...input }: z.output<typeof pageInput>,
  id?: number,
): Promise<void> {
  authorize(actor, 'administer');
  const inspection = checkMarkup(input.body);
  await touchSite(trx);
  if (
    await exists(
      trx('pages')
        .where({ slug: input.slug })
        .whereNot({ id: id ?? 0 }),
    )
  )
    throw invalid('slug', msg('page.slugTaken'));
  const before = id ? await findPage(trx, actor, id) : null;
  const referents = await findReferents(trx, inspection, { edited: before && (await referentsOfPage(trx, before)) });
  const saved = { editor_id: signedIn(actor).id, updated_at: Date.now() };
  const row = { ...input, referents, in_footer: inFooter ? 1 : 0, ...saved } as const;
  await (before ? trx('pages').where({ id: before.id }).update(row) : insert(trx, 'pages', row));
  await logAction(trx, actor, 'page.save', { details: { name: input.title } });
}

export async function findPage(db: Db, actor: Actor, id: number): Promise<PageRow> {
  authorize(actor, 'administer');
  return found(await db('pages').where({ id }).first());
}

export async function deletePage(trx: Trx, actor: Actor, id: number): Promise<void> {
  const { title } = await findPage(trx, actor, id);
  if (actor.site.settings.rulesPageId === id) throw conflict(msg('page.isRules'));
  await touchSite(trx);
  await trx('pages').where({ id }).delete();
  await logAction(trx, actor, 'page.delete', { details: { name: title } });
}

export async function listPages(db: Db, actor: Actor): Promise<(Omit<PageRow, 'body'> & { editor: Byline })[]> {
  authorize(actor, 'administer');
  const rows: (PageRow & BylineColumns)[] = await withByline(db('pages as g'), 'g.editor_id')
    .select('g.*')
    .orderBy('g.id');
  return rows.map((row) => ({ ...row, editor: byline(actor.site, row) }));
}

interface ShownPage {
  id: number;
  title: string;
  html: string;
  updatedAt: number;
}

export async function readPage(db: Db, actor: Actor, slug: string): Promise<ShownPage> {
  return present(db, actor, found(await db('pages').where({ slug: slug.toLowerCase() }).first()));
}

/** The page that members must accept. */
export async function readRules(db: Db, actor: Actor): Promise<ShownPage> {
  return present(
    db,
    actor,
    found(
      await db('pages')
        .where({ id: actor.site.settings.rulesPageId ?? 0 })
        .first(),
    ),
  );
}

/** Admins' own words are not censored: a page of rules may have to name the banned ones. */
async function present(db: Db, { site, language }: Actor, page: PageRow): Promise<ShownPage> {
  const html = renderHtml(page.body, 'markdown', {
    filter: compileFilter([]),
    base: site.config.address.base,
    trusted: true,
    language,
    referents: await referentsOfPage(db, page),
  });
  return { id: page.id, title: page.title, html, updatedAt: page.updated_at };
}
