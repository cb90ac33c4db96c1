import type { Knex } from 'knex';
import { addColumns, createTables, isMysql } from './schema.ts';

export async function up(db: Knex): Promise<void> {
  await addColumns(db, 'uploads', {
    name(t, name) {
      t.string(name);
      t.index(['purpose']);
    },
    size: (t, name) => t.integer(name),
    still_size: (t, name) => t.integer(name),
  });
  await createTables(db, {
    upload_chunks(t) {
      t.string('upload_id', 32).notNullable().references('uploads.id').onDelete('CASCADE');
      t.integer('position').notNullable();
      t.specificType('data', isMysql(db) ? 'mediumblob' : 'blob').notNullable();
      t.primary(['upload_id', 'position']);
    },
  });
}
