import type { Knex } from 'knex';
import { addColumns, flag, pointer } from './schema.ts';

export async function up(db: Knex): Promise<void> {
  await addColumns(db, 'categories', {
    parent_id: pointer,
    heading: flag,
    default_view: (t, name) => t.string(name, 12).notNullable().defaultTo('tree'),
    template: (t, name) => t.text(name),
  });
}
