import type { Knex } from 'knex';
import { author, counter, createTables, longText, owner, pointer, reference, time } from './schema.ts';

export async function up(db: Knex): Promise<void> {
  await createTables(db, {
    action_categories(t) {
      owner(t, 'action_id', 'actions');
      pointer(t, 'category_id').notNullable();
      t.primary(['action_id', 'category_id']);
    },
    changes(t) {
      t.increments();
      owner(t, 'action_id', 'actions');
      t.string('subject', 16).notNullable();
      pointer(t, 'subject_id').notNullable();
      t.string('field', 24).notNullable();
      pointer(t, 'member_id');
      pointer(t, 'ended_by');
      t.text('old_value').notNullable();
      t.text('new_value').notNullable();
      t.index(['action_id', 'ended_by'], 'changes_of_action');
      t.index(['subject_id', 'subject'], 'changes_of_subject');
      t.index(['member_id', 'action_id'], 'changes_of_member');
    },
    word_rules(t) {
      t.increments();
      t.string('pattern').notNullable();
      t.string('pattern_key').notNullable().unique();
      t.string('action', 12).notNullable();
      t.string('match_mode', 12).notNullable();
      t.string('replacement');
      author(t);
      time(t, 'created_at').notNullable();
    },
    word_checks(t) {
      t.increments();
      owner(t, 'member_id', 'members');
      counter(t, 'total');
      time(t, 'created_at').notNullable();
      time(t, 'finished_at');
      longText(t, 'rules').notNullable();
      longText(t, 'findings').notNullable();
    },
    reviews(t) {
      t.increments();
      t.string('kind', 12).notNullable();
      reference(t, 'post_id', 'posts', 'CASCADE').index();
      author(t, 'member_id').index();
      t.integer('revision');
      t.string('contact');
      pointer(t, 'settled_by').index();
      time(t, 'created_at').notNullable().index();
      t.text('note').notNullable();
    },
    appeals(t) {
      t.increments();
      owner(t, 'action_id', 'actions');
      owner(t, 'member_id', 'members');
      t.string('state', 12).notNullable().index();
      pointer(t, 'decided_by');
      time(t, 'created_at').notNullable();
      t.text('body').notNullable();
      t.unique(['action_id', 'member_id']);
    },
    notes(t) {
      t.increments();
      owner(t, 'member_id', 'members').index();
      author(t).notNullable();
      time(t, 'created_at').notNullable();
      t.text('body').notNullable();
    },
    notifications(t) {
      t.increments();
      owner(t, 'member_id', 'members');
      t.string('kind', 16).notNullable();
      reference(t, 'post_id', 'posts', 'CASCADE');
      reference(t, 'action_id', 'actions', 'CASCADE');
      time(t, 'read_at');
      time(t, 'created_at').notNullable();
      t.unique(['action_id', 'member_id', 'kind']);
      t.unique(['post_id', 'member_id']);
      t.index(['member_id', 'read_at']);
    },
  });
}
