import type { Knex } from 'knex';
import {
  author,
  counter,
  createTables,
  flag,
  isMysql,
  longText,
  owner,
  pointer,
  reference,
  sparseIndex,
  time,
} from './schema.ts';

export async function up(db: Knex): Promise<void> {
  const ascii = (length: number): string =>
    isMysql(db) ? `varchar(${length}) character set ascii collate ascii_bin` : `varchar(${length})`;

  await createTables(db, {
    actions(t) {
      t.increments();
      t.string('kind', 32).notNullable().index();
      author(t, 'actor_id').index();
      author(t, 'member_id').index();
      pointer(t, 'topic_id').index();
      pointer(t, 'post_id');
      t.string('state', 12).notNullable().index();
      counter(t, 'total');
      counter(t, 'completed');
      pointer(t, 'undone_by');
      time(t, 'created_at').notNullable().index();
      t.text('reason').notNullable();
      longText(t, 'details').notNullable();
    },
    categories(t) {
      t.increments();
      t.string('name').notNullable();
      t.text('description').notNullable();
      counter(t, 'colour');
      counter(t, 'position');
      for (const right of ['read_by', 'start_by', 'reply_by']) t.string(right, 12).notNullable();
      counter(t, 'topic_count');
      counter(t, 'post_count');
      reference(t, 'removal_id', 'actions', 'RESTRICT');
    },
    category_roles(t) {
      owner(t, 'category_id', 'categories');
      owner(t, 'role_id', 'roles');
      // read, start or reply admit the role; scope limits the role's permissions to the category.
      t.string('purpose', 12).notNullable();
      t.primary(['category_id', 'role_id', 'purpose']);
    },
    topics(t) {
      t.increments();
      owner(t, 'category_id', 'categories');
      author(t).notNullable();
      t.specificType('standing', ascii(12)).notNullable();
      counter(t, 'version');
      pointer(t, 'first_post_id').index();
      pointer(t, 'last_post_id');
      time(t, 'last_posted_at').notNullable();
      counter(t, 'post_count');
      counter(t, 'waiting_count');
      counter(t, 'last_number');
      flag(t, 'pinned');
      flag(t, 'locked');
      reference(t, 'removal_id', 'actions', 'RESTRICT');
      pointer(t, 'merged_into');
      pointer(t, 'reshaped_by');
      flag(t, 'announced');
      flag(t, 'scheduled');
      time(t, 'publish_at');
      time(t, 'ends_at');
      time(t, 'created_at').notNullable();
      t.string('title').notNullable();
      t.text('summary');
      t.index(['last_posted_at', 'id', 'standing', 'category_id'], 'topics_latest');
      for (const name of ['removal_id', 'merged_into', 'publish_at']) sparseIndex(db, t, name);
      // No index leads with `standing`: nearly every topic is live, but a planner would take it for selective.
      t.index(['category_id', 'standing', 'pinned', 'last_posted_at', 'id', 'post_count'], 'topics_in_category');
      t.index(['created_at', 'id', 'standing', 'category_id'], 'topics_started');
      t.index(['post_count', 'id'], 'topics_by_size');
      t.index(['title', 'id'], 'topics_by_title');
      t.index(['author_id', 'standing', 'created_at', 'id', 'category_id'], 'topics_by_author');
    },
    posts(t) {
      t.increments();
      owner(t, 'topic_id', 'topics');
      // A cascade here would make deep threads impossible to purge: InnoDB follows only 15 levels.
      reference(t, 'parent_id', 'posts', 'SET NULL').index();
      author(t).notNullable();
      t.specificType('standing', ascii(12)).notNullable();
      counter(t, 'number');
      counter(t, 'depth');
      t.specificType('path', ascii(256)).notNullable();
      flag(t, 'held');
      reference(t, 'removal_id', 'actions', 'RESTRICT');
      flag(t, 'purged');
      counter(t, 'revision', 1);
      time(t, 'edited_at');
      pointer(t, 'editor_id');
      counter(t, 'like_count');
      time(t, 'created_at').notNullable().index();
      t.string('format', 12).notNullable();
      longText(t, 'body').notNullable();
      sparseIndex(db, t, 'removal_id');
      t.index(['topic_id', 'path', 'standing', 'author_id'], 'posts_in_tree');
      t.index(['topic_id', 'created_at', 'number', 'standing', 'author_id'], 'posts_in_time');
      t.index(['author_id', 'standing', 'created_at', 'topic_id'], 'posts_by_author');
    },
    revisions(t) {
      owner(t, 'post_id', 'posts');
      t.integer('number').notNullable();
      author(t, 'editor_id').notNullable().index();
      time(t, 'created_at').notNullable();
      t.string('title');
      longText(t, 'body').notNullable();
      t.primary(['post_id', 'number']);
    },
  });
}
