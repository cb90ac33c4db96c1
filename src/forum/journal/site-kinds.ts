// The kinds of action on the forum as a whole, and on other actions.

import { msg } from '../../text/messages/message.ts';
import { hoursMessage } from '../time.ts';
import { changedSettings } from './facts.ts';
import type { Kind } from './kind.ts';

export const SITE_KINDS = {
  'newcomers.hold': {
    power: 'moderate',
    label: msg('kind.newcomersHold'),
    says: ({ hours }) =>
      hours ? msg('log.newcomersHold', { length: hoursMessage(hours) }) : msg('log.newcomersRelease'),
  },
  'reasons.edit': { power: 'moderate', label: msg('kind.reasonsEdit'), says: () => msg('log.reasonsEdit') },
  'category.create': {
    power: 'categories',
    label: msg('kind.categoryCreate'),
    says: ({ name }) => msg('log.categoryCreate', { name }),
  },
  'category.edit': {
    power: 'categories',
    label: msg('kind.categoryEdit'),
    says: ({ name }) => msg('log.categoryEdit', { name }),
  },
  'category.order': {
    power: 'categories',
    label: msg('kind.categoryOrder'),
    says: ({ name }) => msg('log.categoryOrder', { name }),
  },
  'category.move': {
    power: 'categories',
    undoable: true,
    whole: true,
    label: msg('kind.categoryMove'),
    says: ({ name, to }) => (to ? msg('log.categoryMove', { name, to }) : msg('log.categoryMoveToTop', { name })),
  },
  'category.delete': {
    power: 'categories',
    undoable: true,
    label: msg('kind.categoryDelete'),
    says: ({ name, to, total }) =>
      to ? msg('log.categoryDeleteMoving', { name, to, total }) : msg('log.categoryDelete', { name, total }),
    notice: msg('notice.categoryDeleted'),
  },
  'words.add': {
    power: 'words',
    label: msg('kind.wordsAdd'),
    says: ({ name, total }) => (name ? msg('log.wordsAdd', { name }) : msg('log.wordsImport', { total })),
  },
  'words.edit': { power: 'words', label: msg('kind.wordsEdit'), says: ({ name }) => msg('log.wordsEdit', { name }) },
  'words.remove': {
    power: 'words',
    label: msg('kind.wordsRemove'),
    says: ({ name }) => msg('log.wordsRemove', { name }),
  },
  'role.save': { power: 'administer', label: msg('kind.roleSave'), says: ({ name }) => msg('log.roleSave', { name }) },
  'role.delete': {
    power: 'administer',
    label: msg('kind.roleDelete'),
    says: ({ name }) => msg('log.roleDelete', { name }),
  },
  'page.save': { power: 'administer', label: msg('kind.pageSave'), says: ({ name }) => msg('log.pageSave', { name }) },
  'page.delete': {
    power: 'administer',
    label: msg('kind.pageDelete'),
    says: ({ name }) => msg('log.pageDelete', { name }),
  },
  'settings.edit': {
    power: 'administer',
    label: msg('kind.settingsEdit'),
    says: (facts) => msg('log.settingsEdit', { settings: changedSettings(facts) }),
  },
  'trash.purge': {
    power: 'administer',
    label: msg('kind.trashPurge'),
    says: ({ total }) => msg('log.trashPurge', { total }),
  },
  'appeal.grant': {
    power: 'moderate',
    label: msg('kind.appealGrant'),
    says: ({ name }) => msg('log.appealGrant', { id: name }),
  },
  'appeal.deny': {
    power: 'moderate',
    label: msg('kind.appealDeny'),
    says: ({ name }) => msg('log.appealDeny', { id: name }),
  },
  undo: {
    power: 'moderate',
    label: msg('kind.undo'),
    says: ({ name, part }) => (part ? msg('log.undoPart', { id: name }) : msg('log.undo', { id: name })),
  },
} satisfies Record<string, Kind>;
