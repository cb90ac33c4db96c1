import type { Knex } from 'knex';
import { counter, createTables, owner, pointer } from './schema.ts';

export async function up(db: Knex): Promise<void> {
  await createTables(db, {
    // Outlives a purged post, so that importing again does not bring it back.
    imported_messages(t) {
      owner(t, 'category_id', 'categories');
      t.string('message_key', 32).notNullable();
      pointer(t, 'post_id');
      t.primary(['category_id', 'message_key']);
    },
    // The ancestors of a post that no archive has held so far. Its parent is at distance 0.
    awaited_messages(t) {
      owner(t, 'category_id', 'categories');
      t.string('message_key', 32).notNullable();
      owner(t, 'post_id', 'posts').index();
      counter(t, 'distance');
      t.primary(['category_id', 'message_key', 'post_id']);
    },
  });
}
