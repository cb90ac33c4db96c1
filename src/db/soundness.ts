// Damage below the level of rows. InnoDB checks its own pages as it reads them, so this is about SQLite.
import type { Db, Trx } from './connection.ts';
import { isMysql } from './dialect.ts';

export async function fileDamage(db: Db): Promise<string[]> {
  if (isMysql(db)) return [];
  const lines: { quick_check: string }[] = await db.raw('pragma quick_check(5)');
  return lines.map((line) => line.quick_check.replaceAll('\n', ' ')).filter((line) => line !== 'ok');
}

/** How many search entries the full-text index does not know by their first word. FTS5's own check blocks writers. */
export async function unfindableEntries(db: Db): Promise<number> {
  if (isMysql(db)) return 0;
  const [{ n }] = await db.raw(`
    select count(*) as n from (
      select post_id, substr(ltrim(tokens), 1, instr(ltrim(tokens), ' ') - 1) as word from post_search
    ) where word <> '' and not exists (
      select 1 from post_search_words where post_search_words match '"' || word || '"' and rowid = post_id
    )`);
  return n;
}

export async function rebuildFullText(trx: Trx): Promise<void> {
  await trx.raw("insert into post_search_words (post_search_words) values ('rebuild')");
}
