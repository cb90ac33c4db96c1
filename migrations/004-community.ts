import type { Knex } from 'knex';
import { author, counter, createTables, flag, isMysql, longText, owner, time } from './schema.ts';

export async function up(db: Knex): Promise<void> {
  const pair = (t: Knex.CreateTableBuilder, column: string, table: string): void => {
    owner(t, 'member_id', 'members');
    owner(t, column, table).index();
    t.primary(['member_id', column]);
  };

  await createTables(db, {
    likes: (t) => pair(t, 'post_id', 'posts'),
    ignores: (t) => pair(t, 'ignored_id', 'members'),
    category_follows: (t) => pair(t, 'category_id', 'categories'),
    topic_follows(t) {
      pair(t, 'topic_id', 'topics');
      flag(t, 'muted');
    },
    topic_reads(t) {
      pair(t, 'topic_id', 'topics');
      counter(t, 'read_through');
    },
    post_reads: (t) => pair(t, 'post_id', 'posts'),
    taggings(t) {
      t.increments();
      owner(t, 'topic_id', 'topics');
      t.string('tag').notNullable();
      flag(t, 'active');
      t.unique(['topic_id', 'tag']);
      t.index(['tag', 'active', 'topic_id']);
    },
    uploads(t) {
      t.string('id', 32).primary();
      author(t, 'member_id').notNullable().index();
      t.string('purpose', 12).notNullable();
      time(t, 'created_at').notNullable();
      t.specificType('data', isMysql(db) ? 'mediumblob' : 'blob').notNullable();
    },
    post_uploads(t) {
      owner(t, 'post_id', 'posts');
      t.integer('revision').notNullable();
      t.string('upload_id', 32).notNullable().index().references('uploads.id').onDelete('CASCADE');
      t.primary(['post_id', 'revision', 'upload_id']);
    },
    pages(t) {
      t.increments();
      t.string('slug').notNullable().unique();
      t.string('title').notNullable();
      flag(t, 'in_footer');
      author(t, 'editor_id').notNullable();
      time(t, 'updated_at').notNullable();
      longText(t, 'body').notNullable();
    },
  });
}
