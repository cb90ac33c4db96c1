import type { Knex } from 'knex';
import { isMysql } from './schema.ts';

// No foreign key to posts: InnoDB's cascades do not keep a FULLTEXT index reliably, and a purge unindexes first.
const MYSQL = [
  'drop table if exists post_search',
  `create table post_search (
    post_id int unsigned primary key,
    tokens mediumtext character set ascii collate ascii_bin not null,
    fulltext post_search_words (tokens)
  ) engine = InnoDB`,
];

const ADD = 'insert into post_search_words (rowid, tokens) values (new.post_id, new.tokens);';
const REMOVE = `insert into post_search_words (post_search_words, rowid, tokens)
  values ('delete', old.post_id, old.tokens);`;

// Phrases are checked on the stored tokens, so FTS5 need not keep positions or lengths.
const SQLITE = [
  'create table post_search (post_id integer primary key, tokens text not null)',
  `create virtual table post_search_words using fts5 (
    tokens, content = post_search, content_rowid = post_id, tokenize = ascii, detail = none, columnsize = 0
  )`,
  `create trigger post_search_insert after insert on post_search begin ${ADD} end`,
  `create trigger post_search_delete after delete on post_search begin ${REMOVE} end`,
  `create trigger post_search_update after update on post_search when old.tokens <> new.tokens
    begin ${REMOVE} ${ADD} end`,
];

export async function up(db: Knex): Promise<void> {
  for (const statement of isMysql(db) ? MYSQL : SQLITE) await db.raw(statement);
}
