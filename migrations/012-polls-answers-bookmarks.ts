import type { Knex } from 'knex';
import { addColumns, counter, createTables, flag, owner, pointer, time } from './schema.ts';

export async function up(db: Knex): Promise<void> {
  await createTables(db, {
    polls(t) {
      t.increments();
      owner(t, 'post_id', 'posts').index();
      flag(t, 'multiple');
      flag(t, 'named');
      t.string('results', 12).notNullable();
      time(t, 'closes_at');
      t.text('wording').notNullable();
    },
    votes(t) {
      owner(t, 'member_id', 'members');
      owner(t, 'poll_id', 'polls');
      t.integer('position').notNullable();
      pointer(t, 'removal_id');
      t.primary(['member_id', 'poll_id', 'position']);
      t.index(['poll_id', 'removal_id', 'position', 'member_id']);
    },
    bookmarks(t) {
      owner(t, 'member_id', 'members');
      owner(t, 'post_id', 'posts').index();
      time(t, 'created_at').notNullable();
      t.primary(['member_id', 'post_id']);
    },
  });
  await addColumns(db, 'posts', { poll_id: pointer });
  await addColumns(db, 'revisions', { poll_id: pointer });
  await addColumns(db, 'topics', { poll_version: counter, answer_id: pointer });
  await addColumns(db, 'categories', { takes_answers: flag });
}
