import type { Knex } from 'knex';
import { addColumns, author, counter, createTables, flag, longText, owner, pointer, time } from './schema.ts';

export async function up(db: Knex): Promise<void> {
  await createTables(db, {
    conversations(t) {
      t.increments();
      author(t).notNullable().index();
      author(t, 'addressee_id').index();
      counter(t, 'last_number');
      time(t, 'last_message_at').notNullable();
      time(t, 'created_at').notNullable();
      t.string('title').notNullable();
    },
    participants(t) {
      owner(t, 'member_id', 'members');
      owner(t, 'conversation_id', 'conversations').index();
      author(t, 'added_by').notNullable();
      counter(t, 'joined_after');
      t.integer('left_after');
      counter(t, 'read_through');
      flag(t, 'unread');
      time(t, 'created_at').notNullable();
      t.primary(['member_id', 'conversation_id']);
      t.index(['member_id', 'unread']);
      t.index(['added_by', 'created_at']);
    },
    private_messages(t) {
      t.increments();
      owner(t, 'conversation_id', 'conversations');
      t.integer('number').notNullable();
      author(t).notNullable();
      pointer(t, 'removal_id').index();
      time(t, 'created_at').notNullable();
      longText(t, 'body').notNullable();
      longText(t, 'referents');
      t.unique(['conversation_id', 'number']);
      t.index(['author_id', 'created_at']);
    },
    message_uploads(t) {
      owner(t, 'message_id', 'private_messages');
      t.string('upload_id', 32).notNullable().index().references('uploads.id').onDelete('CASCADE');
      t.primary(['message_id', 'upload_id']);
    },
  });
  await addColumns(db, 'reviews', { message_id: (t, name) => pointer(t, name).index() });
  await addColumns(db, 'members', {
    mail_messages: (t, name) => flag(t, name, 1),
    messages_from: (t, name) => t.string(name, 12).notNullable().defaultTo('everyone'),
  });
}
