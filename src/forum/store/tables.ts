// What purge, erasure, a member's export and undo do to each table. Erasure and export take them in this order.

import { msg } from '../../text/messages/message.ts';
import { addressText } from '../../text/network.ts';
import { isSuspended, rolesOf } from '../access/actor.ts';
import { anonymous, scrub } from './anonymity.ts';
import { deleting, type Journaled, type Lifecycle, ownRows } from './lifecycle.ts';
import { deleteMessages } from './private-messages.ts';
import { forgetMentionsOf } from './referents.ts';
import { discardUploads, readBytes } from './upload-bytes.ts';

const UNTOUCHED = { purge: 'keep', erasure: 'keep', export: 'omit', undo: 'never' } as const;

export const TABLES = {
  members: {
    purge: 'keep',
    erasure: (trx, { member }) => trx('members').where({ id: member.id }).update(anonymous(member)),
    export: {
      object: 'account',
      fields: (site, { id, name, email, email_verified, bio, time_zone, suspended_until, created_at, ...rest }) => ({
        ...{ id, name, email, email_verified, bio, time_zone, suspended_until, created_at },
        messages_from: rest.messages_from,
        pending_email: rest.pending_email,
        rules_accepted_at: rest.rules_accepted_at,
        roles: rolesOf(site, id).map((role) => role.name),
        ...Object.fromEntries(Object.entries(rest).filter(([column]) => column.startsWith('mail_'))),
      }),
    },
    undo: { owner: 'id', siteWide: true },
  },
  // The export names the member's roles in their account.
  memberships: {
    purge: 'keep',
    erasure: deleting('memberships'),
    export: 'omit',
    undo: { owner: 'member_id', siteWide: true },
  },
  // These outlast an erasure, which is what they are for. Housekeeping drops them when they no longer count.
  email_marks: UNTOUCHED,
  addresses: {
    ...UNTOUCHED,
    erasure: deleting('addresses'),
    export: {
      ...ownRows('network_addresses', 'addresses', 'address', 'seen_at'),
      present: (row) => ({ ...row, address: addressText(String(row.address)) }),
    },
  },
  invitations: {
    purge: 'keep',
    async erasure(trx, erasure) {
      await trx('invitations').where({ author_id: erasure.member.id }).update({ note: '', active: 0 });
      await scrub(trx, erasure, 'invitations', 'note');
    },
    export: {
      list: 'invitations',
      key: 'id',
      rows: (db, id) =>
        db('invitations').where({ author_id: id }).select('id', 'note', 'places', 'taken', 'created_at', 'expires_at'),
    },
    undo: { owner: 'null' },
  },
  categories: { purge: 'delete', erasure: 'keep', export: 'omit', undo: { owner: 'null', siteWide: true } },
  category_roles: { ...UNTOUCHED, purge: 'cascade' },

  // What a member wrote stays, unless an admin erases it too: that deletes and purges their posts in batches.
  topics: {
    purge: 'delete',
    async erasure(trx, { site, member, withPosts }) {
      const title = site.language.word(msg('erasure.title'));
      if (withPosts) await trx('topics').where({ author_id: member.id }).update({ title, summary: null });
    },
    export: {
      list: 'topics',
      key: 'id',
      rows: (db, id) => db('topics').where({ author_id: id }).select('id', 'title', 'summary', 'created_at'),
    },
    undo: { owner: 'author_id', topic: 'id' },
  },
  posts: {
    purge: 'delete',
    erasure: 'keep',
    export: {
      list: 'posts',
      key: 'id',
      rows: (db, id) =>
        db('posts')
          .where({ author_id: id, purged: 0 })
          .select('id', 'topic_id', 'parent_id', 'standing', 'body', 'created_at', 'edited_at'),
    },
    undo: { owner: 'author_id', topic: 'topic_id' },
  },
  revisions: {
    purge: 'cascade, also when emptied',
    erasure: 'keep',
    export: {
      list: 'revisions',
      key: 'post_id * 100000 + number',
      rows: (db, id) =>
        db('revisions')
          .where({ editor_id: id })
          .whereIn('post_id', db('posts').where({ author_id: id }).select('id'))
          .select('post_id', 'number', 'title', 'body', 'created_at'),
    },
    undo: 'never',
  },
  polls: {
    purge: 'cascade, also when emptied',
    erasure: 'keep',
    export: {
      list: 'polls',
      key: 'id',
      rows: (db, id) =>
        db('polls')
          .whereIn('post_id', db('posts').where({ author_id: id }).select('id'))
          .select('id', 'post_id', 'wording', 'multiple', 'named', 'results', 'closes_at'),
    },
    undo: {
      owner: '(select author_id from posts where id = post_id)',
      topic: '(select topic_id from posts where id = post_id)',
    },
  },
  // An erased member's votes still count, as those of a former member.
  votes: {
    ...UNTOUCHED,
    purge: 'cascade',
    export: {
      list: 'votes',
      key: 'poll_id * 100 + v.position',
      rows: (db, id) =>
        db('votes as v')
          .join('polls', 'polls.id', 'poll_id')
          .where({ member_id: id })
          .select('post_id', 'poll_id', 'v.position'),
    },
  },
  bookmarks: {
    purge: 'cascade, also when emptied',
    erasure: deleting('bookmarks'),
    export: ownRows('bookmarks', 'bookmarks', 'post_id', 'created_at'),
    undo: 'never',
  },
  taggings: { ...UNTOUCHED, purge: 'cascade', undo: { owner: 'null', topic: 'topic_id' } },
  post_uploads: { ...UNTOUCHED, purge: 'cascade, also when emptied' },
  // An index of other people's texts, some of which the member may not read, so it is no part of their export.
  mentions: {
    ...UNTOUCHED,
    purge: 'cascade, also when emptied',
    erasure: (trx, { member }) => forgetMentionsOf(trx, member.id),
  },
  fingerprints: { ...UNTOUCHED, purge: 'cascade, also when emptied' },
  // An erased member's likes still count, and no page says who gave one.
  likes: { ...UNTOUCHED, purge: 'cascade, also when emptied', export: ownRows('likes', 'likes', 'post_id') },

  // As with posts, what a member wrote stays for the others unless an admin erases that too.
  conversations: {
    purge: 'keep',
    async erasure(trx, { member, withPosts }) {
      if (withPosts) await trx('conversations').where({ author_id: member.id }).update({ title: '' });
      // One with the team is about nobody else.
      const withTeam: number[] = await trx('conversations').where({ addressee_id: member.id }).pluck('id');
      await deleteMessages(trx, await trx('private_messages').whereIn('conversation_id', withTeam).pluck('id'));
      await trx('conversations').whereIn('id', withTeam).delete();
    },
    export: {
      list: 'conversations_started',
      key: 'id',
      rows: (db, id) => db('conversations').where({ author_id: id }).select('id', 'title', 'created_at'),
    },
    undo: 'never',
  },
  participants: {
    ...UNTOUCHED,
    erasure: (trx, { member }) =>
      trx('participants')
        .where({ member_id: member.id, left_after: null })
        .update({
          left_after: trx.raw('(select last_number from conversations where id = conversation_id)'),
          unread: 0,
        }),
    export: ownRows('conversations', 'participants', 'conversation_id', 'read_through', 'left_after', 'created_at'),
  },
  private_messages: {
    purge: 'keep',
    async erasure(trx, { member, withPosts }) {
      if (withPosts)
        await deleteMessages(trx, await trx('private_messages').where({ author_id: member.id }).pluck('id'));
    },
    export: {
      list: 'private_messages',
      key: 'id',
      rows: (db, id) =>
        db('private_messages').where({ author_id: id }).select('id', 'conversation_id', 'body', 'created_at'),
    },
    undo: { owner: 'author_id' },
  },
  message_uploads: UNTOUCHED,
  topic_follows: {
    purge: 'cascade',
    erasure: deleting('topic_follows'),
    export: ownRows('followed_topics', 'topic_follows', 'topic_id', 'muted'),
    undo: 'never',
  },
  category_follows: {
    purge: 'cascade',
    erasure: deleting('category_follows'),
    export: ownRows('followed_categories', 'category_follows', 'category_id'),
    undo: 'never',
  },
  ignores: { ...UNTOUCHED, erasure: deleting('ignores'), export: ownRows('ignored_members', 'ignores', 'ignored_id') },
  topic_reads: {
    purge: 'cascade',
    erasure: deleting('topic_reads'),
    export: ownRows('reading', 'topic_reads', 'topic_id', 'read_through', 'visited_at'),
    undo: 'never',
  },
  dismissals: {
    purge: 'cascade',
    erasure: deleting('dismissals'),
    export: ownRows('dismissed_announcements', 'dismissals', 'topic_id', 'dismissed_at'),
    undo: 'never',
  },
  post_reads: { ...UNTOUCHED, purge: 'cascade', erasure: deleting('post_reads') },
  notifications: {
    purge: 'cascade',
    erasure: deleting('notifications'),
    export: ownRows('notifications', 'notifications', 'id', 'kind', 'post_id', 'action_id', 'created_at', 'read_at'),
    undo: 'never',
  },

  reviews: {
    purge: 'cascade, also when emptied',
    async erasure(trx, { member }) {
      await trx('reviews')
        .where({ kind: 'contact' })
        .where((own) => own.where({ member_id: member.id }).orWhere({ contact: member.email ?? '' }))
        .delete();
      await trx('reviews').where({ kind: 'report', member_id: member.id }).update({ note: '' });
    },
    export: {
      list: 'reports_and_messages',
      key: 'id',
      rows: (db, id) =>
        db('reviews')
          .where({ member_id: id })
          .whereIn('kind', ['report', 'contact'])
          .select('id', 'kind', 'post_id', 'message_id', 'note', 'created_at'),
    },
    undo: { owner: "case kind when 'edit' then member_id end" },
  },
  appeals: {
    ...UNTOUCHED,
    erasure: deleting('appeals'),
    export: ownRows('appeals', 'appeals', 'id', 'action_id', 'body', 'state', 'created_at'),
  },
  // The log keeps what was done, and loses what it said about the person.
  actions: {
    purge: 'keep',
    async erasure(trx, erasure) {
      const about = { member_id: erasure.member.id };
      // Staff need the reason for a suspension for as long as it lasts, to judge a new registration.
      const kept = isSuspended(erasure.member) ? ['member.suspend', 'members.spam'] : [];
      await trx('actions').where(about).whereNotIn('kind', kept).update({ reason: '' });
      await trx('actions').where(about).where({ kind: 'member.rename' }).update({ details: '{}' });
      await scrub(trx, erasure, 'actions', 'reason');
    },
    export: {
      list: 'notices',
      key: 'id',
      rows: (db, id) =>
        db('actions')
          .whereIn('id', db('notifications').where({ member_id: id, kind: 'notice' }).select('action_id'))
          .select('id', 'kind', 'reason', 'state', 'created_at'),
    },
    undo: 'never',
  },
  action_categories: UNTOUCHED,
  // A purge marks the changes to its rows as ended, so that an undo can name it.
  changes: {
    ...UNTOUCHED,
    // A suspension outlasts an erasure, and staff can still undo it.
    erasure: (trx, { member }) =>
      trx('changes')
        .where({ subject: 'members', subject_id: member.id })
        .whereNot({ field: 'suspended_until' })
        .delete(),
  },
  notes: {
    ...UNTOUCHED,
    async erasure(trx, erasure) {
      await trx('notes').where({ member_id: erasure.member.id }).delete();
      await scrub(trx, erasure, 'notes', 'body');
    },
  },

  sessions: {
    ...UNTOUCHED,
    erasure: deleting('sessions'),
    export: {
      list: 'sign_ins',
      key: 'id',
      rows: (db, id) => db('sessions').where({ member_id: id }).select('device', 'created_at'),
    },
  },
  tokens: {
    ...UNTOUCHED,
    erasure: deleting('tokens'),
    export: {
      list: 'api_tokens',
      key: 'id',
      rows: (db, id) => db('tokens').where({ member_id: id, purpose: 'api' }).select('label', 'created_at'),
    },
  },
  // Housekeeping drops an upload once nothing shows it.
  uploads: {
    ...UNTOUCHED,
    async erasure(trx, { member, withPosts }) {
      const theirs = trx('uploads').where({ member_id: member.id });
      await discardUploads(
        trx,
        await theirs.whereIn('purpose', withPosts ? ['avatar', 'post', 'file', 'evidence'] : ['avatar']).pluck('id'),
      );
    },
    export: {
      list: 'uploads',
      key: 'id',
      batchSize: 5,
      rows: (db, id) =>
        db('uploads')
          .where({ member_id: id })
          .whereNotIn('purpose', ['evidence', 'arriving', 'discarded'])
          .select('id', 'purpose', 'name', 'size', 'created_at', 'data'),
      bytes: (storage, { id, size }) => (typeof size === 'number' ? readBytes(storage, String(id), 0, size) : null),
    },
  },
  upload_chunks: UNTOUCHED,
  jobs: { ...UNTOUCHED, erasure: deleting('jobs') },
  word_checks: { ...UNTOUCHED, erasure: deleting('word_checks') },

  // Deleted with its category. Kept when its post is purged, so that importing again does not restore the post.
  imported_messages: { ...UNTOUCHED, purge: 'cascade' },
  awaited_messages: { ...UNTOUCHED, purge: 'cascade' },
  // These belong to the forum, whoever wrote them.
  site: UNTOUCHED,
  roles: UNTOUCHED,
  pages: UNTOUCHED,
  word_rules: UNTOUCHED,
  address_blocks: { ...UNTOUCHED, undo: { owner: 'null', siteWide: true } },
  // These are keyed by hashes, and expire within a day.
  submissions: UNTOUCHED,
  rate_limits: UNTOUCHED,
} satisfies Record<string, Lifecycle>;

type Declared = typeof TABLES;

export type JournaledTable = {
  [Name in keyof Declared]: Declared[Name]['undo'] extends 'never' ? never : Name;
}[keyof Declared];

export const LIFECYCLES: [table: string, lifecycle: Lifecycle][] = Object.entries(TABLES);

export function undoOf(table: JournaledTable): Journaled {
  return TABLES[table].undo;
}
