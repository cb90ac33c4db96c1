import type { Knex } from 'knex';
import { addColumns, author, counter, createTables, flag, longText, owner, pointer, time } from './schema.ts';

/** Without these, each setting is off, which is how a forum that already has members goes on. */
const FOR_A_NEW_FORUM = {
  firstDayTopics: 3,
  firstDayReplies: 10,
  holdRepeats: true,
  confirmFirst: true,
  hideAfterReports: 3,
  addressDays: 90,
  remindAfterHours: 24,
  undoDays: 365,
  defencesOffered: true,
};

export async function up(db: Knex): Promise<void> {
  await addColumns(db, 'members', {
    pending_email: (t, name) => t.string(name),
    evades: pointer,
    invitation_id: pointer,
    rules_accepted_at: time,
    reminded_at: time,
    mail_queue: (t, name) => flag(t, name, 1),
  });
  await addColumns(db, 'topics', { locked_until: time, slow_minutes: counter, locked_paths: longText });
  await addColumns(db, 'posts', { branch_locked: flag, retagged_at: time });
  await addColumns(db, 'reviews', { tags: longText });
  await addColumns(db, 'likes', { removal_id: pointer });
  await addColumns(db, 'actions', { ended_by: pointer, expired: flag });
  await addColumns(db, 'appeals', { bystander: flag });
  await addColumns(db, 'notifications', { outcome: (t, name) => t.string(name, 12) });

  await createTables(db, {
    email_marks(t) {
      owner(t, 'member_id', 'members');
      t.string('hash', 32).notNullable().index();
      t.primary(['member_id', 'hash']);
    },
    fingerprints(t) {
      owner(t, 'post_id', 'posts');
      t.integer('hash').notNullable().index();
      time(t, 'created_at').notNullable().index();
      t.primary(['post_id', 'hash']);
    },
    invitations(t) {
      t.increments();
      author(t).notNullable().index();
      t.string('note').notNullable();
      counter(t, 'places');
      counter(t, 'taken');
      flag(t, 'active');
      time(t, 'created_at').notNullable();
      time(t, 'expires_at').notNullable();
    },
    addresses(t) {
      owner(t, 'member_id', 'members');
      // 32 hex digits, with IPv4 mapped into IPv6, so that a range of addresses is a range of strings.
      t.string('address', 32).notNullable().index();
      time(t, 'seen_at').notNullable().index();
      t.primary(['member_id', 'address']);
    },
    address_blocks(t) {
      t.increments();
      t.string('cidr', 64).notNullable();
      flag(t, 'active');
      pointer(t, 'action_id').notNullable();
      time(t, 'ends_at');
    },
  });

  if (await db('members').first('id')) return;
  const { settings } = await db('site').first('settings');
  await db('site').update({ settings: JSON.stringify({ ...JSON.parse(settings), ...FOR_A_NEW_FORUM }) });
}
