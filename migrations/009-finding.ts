import type { Knex } from 'knex';
import { addColumns, counter, createTables, owner, time } from './schema.ts';

const TOPICS_PER_STEP = 1000;

export async function up(db: Knex): Promise<void> {
  await addColumns(db, 'topics', { like_count: counter });
  await createTables(db, {
    dismissals(t) {
      owner(t, 'member_id', 'members');
      owner(t, 'topic_id', 'topics').index();
      time(t, 'dismissed_at').notNullable();
      t.primary(['member_id', 'topic_id']);
    },
  });
  await sumLikes(db);
}

/** In steps, since a cluster limits how much one statement may write. */
async function sumLikes(db: Knex): Promise<void> {
  const sum =
    "(select coalesce(sum(p.like_count), 0) from posts p where p.topic_id = topics.id and p.standing = 'live')";
  for (let after: number | undefined = 0; after !== undefined; ) {
    const ids: number[] = await db('topics').where('id', '>', after).orderBy('id').limit(TOPICS_PER_STEP).pluck('id');
    await db('topics').whereIn('id', ids).update('like_count', db.raw(sum));
    after = ids[TOPICS_PER_STEP - 1];
  }
}
