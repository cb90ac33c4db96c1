import { randomBytes } from 'node:crypto';
import type { Db } from '../../src/db/connection.ts';
import { withoutForeignKeys } from '../../src/db/loading.ts';
import { dataTables } from '../../src/db/schema.ts';

const AWKWARD = `😀 año "quoted" 'single' \\ ? ?? \0 \u2028 \r\n trailing  `;
const created_at = 1_750_000_000_123;
const member = { state: 'active', read_all_at: 0, created_at, password_hash: '$argon2id$v=19$stand-in' };
const post = { topic_id: 1, author_id: 1, standing: 'live', created_at, format: 'markdown' };

/** A sound forum with something in every table. Post 2 answers post 3, as it may after a merge. */
const ROWS: Record<string, Record<string, unknown>[]> = {
  members: [
    { id: 1, name: 'fennel', name_key: 'fennel', bio: AWKWARD, ...member },
    { id: 2, name: '茴香', name_key: '茴香', bio: '', ...member },
  ],
  memberships: [{ member_id: 1, role_id: 1, active: 1 }],
  sessions: [{ id: 'session', member_id: 1, created_at, expires_at: Number.MAX_SAFE_INTEGER, data: '{}' }],
  tokens: [{ member_id: 1, purpose: 'api', hash: '0012', label: '1e3', created_at }],
  jobs: [{ kind: 'mail', created_at, payload: '{"to":1}' }],
  submissions: [{ id: 'once', created_at }],
  rate_limits: [{ id: 'limit', hits: 2, resets_at: created_at }],
  actions: [{ id: 1, kind: 'topic.lock', actor_id: 1, state: 'done', created_at, reason: '', details: '{}' }],
  categories: [
    {
      id: 1,
      name: 'Garden',
      description: '',
      read_by: 'everyone',
      start_by: 'members',
      reply_by: 'members',
      topic_count: 1,
      post_count: 3,
    },
  ],
  category_roles: [
    { category_id: 1, role_id: 2, purpose: 'read' },
    { category_id: 1, role_id: 2, purpose: 'reply' },
  ],
  topics: [
    {
      id: 1,
      category_id: 1,
      author_id: 1,
      standing: 'live',
      title: 'Beans',
      created_at,
      last_posted_at: created_at,
      first_post_id: 1,
      last_post_id: 2,
      post_count: 3,
      last_number: 3,
      like_count: 1,
    },
  ],
  posts: [
    { id: 1, number: 1, path: '0001', body: 'Sow in May', like_count: 1, ...post },
    { id: 2, parent_id: 3, number: 3, depth: 2, path: '000100020003', body: '豆'.repeat(50_000), ...post },
    { id: 3, parent_id: 1, number: 2, depth: 1, path: '00010002', body: AWKWARD, ...post },
  ],
  revisions: [{ post_id: 1, number: 1, editor_id: 1, created_at, body: 'Sow in May' }],
  action_categories: [{ action_id: 1, category_id: 1 }],
  changes: [{ action_id: 1, subject: 'topics', subject_id: 1, field: 'locked', old_value: '0', new_value: '1' }],
  word_rules: [{ pattern: 'turnip', pattern_key: 'turnip', action: 'censor', match_mode: 'normal', created_at }],
  word_checks: [{ member_id: 1, created_at, rules: '[]', findings: '[]' }],
  reviews: [{ kind: 'report', post_id: 1, member_id: 2, created_at, note: 'Too early' }],
  appeals: [{ action_id: 1, member_id: 2, state: 'open', created_at, body: 'Please' }],
  notes: [{ member_id: 2, author_id: 1, created_at, body: 'Keen' }],
  notifications: [{ member_id: 1, kind: 'reply', post_id: 3, created_at }],
  likes: [{ member_id: 2, post_id: 1 }],
  polls: [{ id: 1, post_id: 1, results: 'always', wording: 'When?\nMay\n六月' }],
  votes: [{ member_id: 2, poll_id: 1, position: 1 }],
  bookmarks: [{ member_id: 2, post_id: 3, created_at }],
  ignores: [{ member_id: 2, ignored_id: 1 }],
  category_follows: [{ member_id: 2, category_id: 1 }],
  topic_follows: [{ member_id: 2, topic_id: 1 }],
  topic_reads: [{ member_id: 2, topic_id: 1, read_through: 2 }],
  dismissals: [{ member_id: 2, topic_id: 1, dismissed_at: created_at }],
  post_reads: [{ member_id: 2, post_id: 2 }],
  taggings: [{ topic_id: 1, tag: 'sowing', active: 1 }],
  uploads: [
    { id: 'picture', member_id: 1, purpose: 'post', created_at, data: randomBytes(3000) },
    { id: 'nothing', member_id: 1, purpose: 'post', created_at, data: Buffer.alloc(0) },
  ],
  upload_chunks: [{ upload_id: 'picture', position: 0, data: randomBytes(3000) }],
  conversations: [{ id: 1, author_id: 1, last_number: 1, last_message_at: created_at, created_at, title: AWKWARD }],
  participants: [{ member_id: 2, conversation_id: 1, added_by: 1, created_at }],
  private_messages: [{ id: 1, conversation_id: 1, number: 1, author_id: 1, created_at, body: AWKWARD }],
  message_uploads: [{ message_id: 1, upload_id: 'picture' }],
  post_uploads: [{ post_id: 1, revision: 1, upload_id: 'picture' }],
  mentions: [{ post_id: 1, member_id: 2 }],
  pages: [{ slug: 'rules', title: 'Rules', editor_id: 1, updated_at: created_at, body: 'Be kind' }],
  email_marks: [{ member_id: 2, hash: 'mailbox' }],
  fingerprints: [{ post_id: 1, hash: -(2 ** 31), created_at }],
  invitations: [{ author_id: 1, note: AWKWARD, places: 2, active: 1, created_at, expires_at: created_at }],
  addresses: [{ member_id: 2, address: '00000000000000000000ffffcb007107', seen_at: created_at }],
  address_blocks: [{ cidr: '203.0.113.0/24', active: 1, action_id: 1 }],
  imported_messages: [{ category_id: 1, message_key: 'here', post_id: 1 }],
  awaited_messages: [{ category_id: 1, message_key: 'missing', post_id: 1 }],
};

/** Fills those tables that exist and are empty, so it serves every stage of the schema. */
export async function fill(db: Db): Promise<void> {
  const tables = await dataTables(db);
  await withoutForeignKeys(db, async (trx) => {
    for (const { name, columns } of tables) {
      if (await trx(name).first()) continue;
      const rows = ROWS[name];
      if (!rows) throw new Error(`Add a row of ${name} here, so that backups and migrations are tested with it.`);
      const inThisStage = (row: object) => Object.entries(row).filter(([column]) => columns.includes(column));
      for (const row of rows) await trx(name).insert(Object.fromEntries(inThisStage(row)));
    }
  });
}

/** Every row of every table, in an order that is the same on both kinds of database. */
export async function contentsOf(db: Db): Promise<Record<string, Record<string, unknown>[]>> {
  const contents: Record<string, Record<string, unknown>[]> = {};
  for (const { name, key } of await dataTables(db)) contents[name] = await db(name).orderBy(key);
  return contents;
}
