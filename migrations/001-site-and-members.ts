import { randomBytes } from 'node:crypto';
import type { Knex } from 'knex';
import { counter, createTables, flag, longText, owner, reference, time } from './schema.ts';

export async function up(db: Knex): Promise<void> {
  await createTables(db, {
    site(t) {
      t.integer('id').primary();
      counter(t, 'version');
      counter(t, 'rules_version');
      counter(t, 'turn');
      t.string('secret', 64).notNullable();
      t.string('setup_token', 64);
      longText(t, 'settings').notNullable();
    },
    members(t) {
      t.increments();
      t.string('name').notNullable();
      t.string('name_key').notNullable().unique();
      t.string('state', 12).notNullable().index();
      t.string('email');
      t.string('email_key').unique();
      t.string('import_key', 64).unique();
      t.string('password_hash');
      flag(t, 'email_verified');
      flag(t, 'trusted');
      time(t, 'suspended_until');
      t.string('avatar_key', 32);
      t.string('time_zone', 64);
      flag(t, 'mail_replies', 1);
      flag(t, 'mail_mentions', 1);
      flag(t, 'mail_follows', 1);
      flag(t, 'mail_moderation', 1);
      t.string('totp_secret', 64);
      counter(t, 'totp_step');
      time(t, 'read_all_at').notNullable();
      time(t, 'created_at').notNullable().index();
      t.text('bio');
    },
    roles(t) {
      t.increments();
      t.string('name').notNullable();
      t.string('builtin', 12);
      t.string('permissions').notNullable();
      flag(t, 'limited');
    },
    memberships(t) {
      t.increments();
      owner(t, 'member_id', 'members');
      owner(t, 'role_id', 'roles');
      flag(t, 'active');
      t.unique(['member_id', 'role_id']);
    },
    sessions(t) {
      t.string('id', 64).primary();
      reference(t, 'member_id', 'members', 'CASCADE').index();
      t.string('device');
      time(t, 'created_at').notNullable();
      time(t, 'expires_at').notNullable().index();
      longText(t, 'data').notNullable();
    },
    tokens(t) {
      t.increments();
      owner(t, 'member_id', 'members').index();
      t.string('purpose', 12).notNullable();
      t.string('hash', 64).notNullable().unique();
      t.string('label').notNullable();
      time(t, 'created_at').notNullable();
      time(t, 'expires_at');
    },
    jobs(t) {
      t.increments();
      t.string('kind', 24).notNullable();
      reference(t, 'member_id', 'members', 'CASCADE').index();
      time(t, 'run_at').index();
      t.string('lease', 64);
      counter(t, 'attempts');
      t.text('error');
      time(t, 'created_at').notNullable();
      longText(t, 'payload').notNullable();
    },
    submissions(t) {
      t.string('id', 64).primary();
      t.text('outcome');
      time(t, 'created_at').notNullable().index();
    },
    rate_limits(t) {
      t.string('id', 64).primary();
      counter(t, 'hits');
      time(t, 'resets_at').notNullable().index();
    },
  });

  const random = (): string => randomBytes(24).toString('base64url');
  await db('site').insert({ id: 1, secret: random(), setup_token: random(), settings: '{}' });
  await db('roles').insert([
    { id: 1, name: 'Admin', builtin: 'admin', permissions: '' },
    { id: 2, name: 'Moderator', builtin: 'moderator', permissions: 'moderate words members log' },
  ]);
}
