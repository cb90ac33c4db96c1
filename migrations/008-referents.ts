import type { Knex } from 'knex';
import { addColumns, createTables, isMysql, longText, owner } from './schema.ts';

export async function up(db: Knex): Promise<void> {
  for (const table of ['posts', 'revisions', 'pages']) await addColumns(db, table, { referents: longText });
  await addColumns(db, 'uploads', { still: (t, name) => t.specificType(name, isMysql(db) ? 'mediumblob' : 'blob') });

  await createTables(db, {
    mentions(t) {
      owner(t, 'post_id', 'posts');
      owner(t, 'member_id', 'members').index();
      t.primary(['post_id', 'member_id']);
    },
  });

  // The posts that are there get theirs from a job, so that a large forum opens at once.
  const last = await db('posts').orderBy('id', 'desc').first('id');
  if (!last || (await db('jobs').where({ kind: 'referents' }).first('id'))) return;
  const payload = JSON.stringify({ after: 0, through: last.id });
  await db('jobs').insert({ kind: 'referents', payload, run_at: 0, created_at: Date.now() });
}
