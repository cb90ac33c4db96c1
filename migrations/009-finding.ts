import type { Knex } from 'knex';
import { addColumns, counter, createTables, isMysql, owner, time } from './schema.ts';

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
  await widenAuthorIndex(db);
}

/** A profile adds up a member's likes from it. It replaces a narrower one, as one index more would slow each reply. */
async function widenAuthorIndex(db: Knex): Promise<void> {
  const columns = ['author_id', 'standing', 'created_at', 'topic_id', 'id', 'like_count'];
  if (!(await hasIndex(db, 'posts_of_author'))) {
    await db.schema.alterTable('posts', (t) => t.index(columns, 'posts_of_author'));
  }
  if (await hasIndex(db, 'posts_by_author')) {
    await db.schema.alterTable('posts', (t) => t.dropIndex([], 'posts_by_author'));
  }
}

async function hasIndex(db: Knex, name: string): Promise<boolean> {
  const indexes = isMysql(db)
    ? db('information_schema.statistics').whereRaw('table_schema = database()').where({ index_name: name })
    : db('sqlite_master').where({ type: 'index', name });
  return (await indexes.first()) !== undefined;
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
