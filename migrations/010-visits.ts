import type { Knex } from 'knex';
import { addColumns, counter, longText, time } from './schema.ts';

export async function up(db: Knex): Promise<void> {
  await addColumns(db, 'topic_reads', { visited_at: time, read_in_visit: longText });
  await addColumns(db, 'topics', { shape_version: counter });
}
