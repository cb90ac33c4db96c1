import { PASSWORD } from '../../support/forum.ts';
import * as a from './props.ts';
import { admins, casesOf, moderators, nobody, staff } from './stage.ts';

const reason = 'House rules';
const page = { title: 'About', slug: a.unique('about'), body: 'Who we are.' };
const role = { name: a.unique('Warden '), permissions: ['log'] };
const aboveModerators = { when: 'against an admin' };

export const moderationCases = casesOf(
  [
    ['GET /', staff],
    ['GET /queue', staff],
    // What is in another category's queue is answered as if it had been settled.
    ['POST /queue', moderators, { verdict: 'approve', ids: [a.heldPost] }, { refusal: 409 }],
    ['POST /queue/messages', moderators, { ids: [a.message] }],
    ['POST /queue/registrations', moderators, { ids: [a.applicant], approve: true }],
    ['GET /appeals', staff],
    ['POST /appeals/:id', moderators, { id: a.appeal, grant: true, reason }],
    ['GET /topics', staff],
    ['GET /topics', moderators, { categoryId: a.vault }, { when: 'of a private category' }],
    ['GET /topics/confirm', staff, { verb: 'delete', all: true }],
    ['POST /topics/confirm', moderators, { verb: 'delete', ids: [a.topic], reason }],
    ['GET POST /topics/:id/merge', moderators, { id: a.topic, into: a.topic }],
    ['GET /tags', staff],
    ['POST /tags', moderators, { tag: a.tag, to: a.unique('label') }],
    ['GET /posts', staff],
    ['GET /posts/confirm', staff, { all: true }],
    ['POST /posts/confirm', moderators, { ids: [a.reply], reason }],
    ['GET POST /posts/:id/branch', moderators, { id: a.reply, reason }],
    ['GET POST /posts/:id/split', moderators, { id: a.reply, title: 'An aside' }],
    ['GET /trash', staff],
    ['POST /trash', moderators, { of: 'topics', ids: [a.deletedTopic] }],
    ['GET POST /trash/purge', admins, { of: 'topics', ids: [a.deletedTopic] }],
    ['GET /log', staff],
    ['GET /log.csv', staff],
    ['GET /actions/:id', moderators, { id: a.deletion }],
    ['GET /announcements', ['neighbour', 'admin']],
    ['GET POST /announcements/:id', admins, { id: a.topic, announced: true, summary: 'Read this.' }],

    ['GET POST /words', moderators, { pattern: a.unique('nettle') }],
    ['GET /words/export', moderators],
    ['GET /words/starter', moderators],
    ['GET POST /words/import', moderators, { list: a.unique('thistle'), confirmed: true }],
    ['POST /words/test', moderators, { sample: 'Any text.' }],
    ['POST /words/checks', moderators, { pattern: 'bramble' }],
    ['GET /words/checks/:id', moderators, { id: a.ownCheck }],
    ['GET /words/checks/:id', nobody, { id: a.check }, { when: 'of someone else' }],
    ['GET POST /words/:id', moderators, { id: a.rule, pattern: a.unique('dock') }],
    ['POST /words/:id/remove', moderators, { id: a.rule }],
  ],
  '/mod',
);

export const administrationCases = casesOf(
  [
    ['GET /members', moderators],
    ['GET POST /members/new', moderators, { name: a.unique('sorrel'), email: a.address, password: PASSWORD }],
    ['GET POST /members/spam', moderators, { ids: [a.member] }],
    ['POST /members/spam', admins, { ids: [a.anAdmin] }, aboveModerators],
    ['GET /members/:id', moderators, { id: a.authorId }],
    ['POST /members/:id/warn', moderators, { id: a.authorId, reason }],
    ['POST /members/:id/suspend', moderators, { id: a.member, days: 3, reason }],
    ['POST /members/:id/suspend', admins, { id: a.anAdmin, reason }, aboveModerators],
    ['POST /members/:id/reinstate', moderators, { id: a.suspendedMember }],
    ['POST /members/:id/rename', moderators, { id: a.member, name: a.unique('chervil') }],
    ['POST /members/:id/rename', admins, { id: a.anAdmin, name: a.unique('chervil') }, aboveModerators],
    ['POST /members/:id/clear', moderators, { id: a.authorId }],
    ['POST /members/:id/notes', moderators, { id: a.authorId, body: 'Keen.' }],
    ['POST /members/:id/roles', admins, { id: a.member, roleIds: [a.role] }],
    ['POST /members/:id/rescue', admins, { id: a.authorId }],
    ['GET POST /members/:id/erase', admins, { id: a.member, confirmation: 'erase' }],

    ['GET /roles', admins],
    ['GET POST /roles/new', admins, role],
    ['GET POST /roles/:id', admins, { id: a.role, ...role }],
    ['GET POST /roles/:id/delete', admins, { id: a.role }],
    ['GET /categories', admins],
    ['GET POST /categories/new', admins, { name: a.unique('Plot ') }],
    ['GET POST /categories/:id', admins, { id: a.category, name: a.unique('Plot ') }],
    ['POST /categories/:id/shift', admins, { id: a.category, direction: 'up' }],
    ['GET POST /categories/:id/delete', admins, { id: a.category }],
    ['POST /sample/remove', admins, { sample: a.sample }],
    ['GET /pages', admins],
    ['GET POST /pages/new', admins, page],
    ['GET POST /pages/:id', admins, { id: a.page, ...page }],
    ['GET POST /pages/:id/delete', admins, { id: a.page }],
    ['GET POST /settings', admins, { name: a.unique('Forum '), publicLog: true }],
    ['GET /mail', admins],
    ['POST /mail/test', admins],
    ['POST /mail/retry', admins],
    ['POST /mail/discard', admins],
  ],
  '/mod',
);
