import { type Message, msg } from '../../text/messages/message.ts';
import type { Power } from '../site/permissions.ts';
import type { Facts } from './facts.ts';
import { changedSettings, removedAccounts, suspensionLength } from './facts.ts';

interface Kind {
  /** Needed to undo it, in every category that it touched. */
  power: Power;
  /** Its name in the log's filter. */
  label: Message;
  says(facts: Facts): Message;
  undoable?: true;
  /** What the members on its receiving end are told. They can appeal. */
  notice?: Message;
  /** Appears in the public log, under this sentence or else its own. */
  public?: true | Message;
}

const content = { power: 'moderate', undoable: true, public: true } as const;
const member = { power: 'members', undoable: true } as const;
const announcement = { power: 'announce', undoable: true } as const;

const kinds = {
  'topics.delete': {
    ...content,
    label: msg('kind.topicsDelete'),
    says: ({ total }) => msg('log.topicsDelete', { total }),
    notice: msg('notice.removed'),
  },
  'topics.move': {
    ...content,
    label: msg('kind.topicsMove'),
    says: ({ to, total }) => msg('log.topicsMove', { to, total }),
  },
  'topics.lock': { ...content, label: msg('kind.topicsLock'), says: ({ total }) => msg('log.topicsLock', { total }) },
  'topics.unlock': {
    ...content,
    label: msg('kind.topicsUnlock'),
    says: ({ total }) => msg('log.topicsUnlock', { total }),
  },
  'topics.pin': { ...content, label: msg('kind.topicsPin'), says: ({ total }) => msg('log.topicsPin', { total }) },
  'topics.unpin': {
    ...content,
    label: msg('kind.topicsUnpin'),
    says: ({ total }) => msg('log.topicsUnpin', { total }),
  },
  'topics.restore': {
    ...content,
    label: msg('kind.topicsRestore'),
    says: ({ total }) => msg('log.topicsRestore', { total }),
  },
  'topic.split': { ...content, label: msg('kind.topicSplit'), says: ({ total }) => msg('log.topicSplit', { total }) },
  'topic.merge': { ...content, label: msg('kind.topicMerge'), says: () => msg('log.topicMerge') },
  'posts.delete': {
    ...content,
    label: msg('kind.postsDelete'),
    says: ({ total }) => msg('log.postsDelete', { total }),
    notice: msg('notice.removed'),
  },
  'posts.restore': {
    ...content,
    label: msg('kind.postsRestore'),
    says: ({ total }) => msg('log.postsRestore', { total }),
  },
  'post.edit': {
    ...content,
    label: msg('kind.postEdit'),
    says: () => msg('log.postEdit'),
    notice: msg('notice.edited'),
  },
  'post.withdraw': {
    power: 'moderate',
    undoable: true,
    label: msg('kind.postWithdraw'),
    says: () => msg('log.postWithdraw'),
  },
  'tag.rename': {
    ...content,
    label: msg('kind.tagRename'),
    says: ({ name, to, total }) => msg('log.tagRename', { name, to, total }),
    public: msg('log.tagRenamePublic'),
  },
  'tag.delete': {
    ...content,
    label: msg('kind.tagDelete'),
    says: ({ name, total }) => msg('log.tagDelete', { name, total }),
    public: msg('log.tagDeletePublic'),
  },
  'review.approve': {
    power: 'moderate',
    undoable: true,
    label: msg('kind.reviewApprove'),
    says: ({ total }) => msg('log.reviewApprove', { total }),
  },
  'review.dismiss': {
    power: 'moderate',
    undoable: true,
    label: msg('kind.reviewDismiss'),
    says: ({ total }) => msg('log.reviewDismiss', { total }),
    notice: msg('notice.editRejected'),
  },
  'announcement.start': {
    ...announcement,
    label: msg('kind.announcementStart'),
    says: () => msg('log.announcementStart'),
  },
  'announcement.edit': {
    ...announcement,
    label: msg('kind.announcementEdit'),
    says: () => msg('log.announcementEdit'),
  },
  'announcement.end': { ...announcement, label: msg('kind.announcementEnd'), says: () => msg('log.announcementEnd') },
  'member.warn': {
    ...member,
    label: msg('kind.memberWarn'),
    says: () => msg('log.memberWarn'),
    notice: msg('notice.warned'),
    public: true,
  },
  'member.suspend': {
    ...member,
    label: msg('kind.memberSuspend'),
    says: (facts) => msg('log.memberSuspend', { length: suspensionLength(facts) }),
    notice: msg('notice.suspended'),
    public: true,
  },
  'member.reinstate': {
    ...member,
    label: msg('kind.memberReinstate'),
    says: () => msg('log.memberReinstate'),
    public: true,
  },
  'member.rename': {
    ...member,
    label: msg('kind.memberRename'),
    says: ({ name, to }) => (name ? msg('log.memberRename', { name, to }) : msg('log.memberRenameErased')),
    notice: msg('notice.renamed'),
  },
  'member.clear': {
    ...member,
    label: msg('kind.memberClear'),
    says: () => msg('log.memberClear'),
    notice: msg('notice.cleared'),
  },
  'member.create': { ...member, label: msg('kind.memberCreate'), says: () => msg('log.memberCreate') },
  'member.approve': {
    ...member,
    label: msg('kind.memberApprove'),
    says: ({ total }) => msg('log.memberApprove', { total }),
  },
  'member.decline': {
    ...member,
    label: msg('kind.memberDecline'),
    says: ({ total }) => msg('log.memberDecline', { total }),
  },
  'member.roles': {
    power: 'roles',
    undoable: true,
    label: msg('kind.memberRoles'),
    says: ({ to }) => (to ? msg('log.memberRoles', { to }) : msg('log.memberRolesNone')),
  },
  'members.spam': {
    ...member,
    label: msg('kind.membersSpam'),
    says: (facts) => msg('log.membersSpam', { accounts: removedAccounts(facts), total: facts.total }),
    notice: msg('notice.spam'),
    public: true,
  },
  'member.note': { power: 'members', label: msg('kind.memberNote'), says: () => msg('log.memberNote') },
  'member.rescue': { power: 'administer', label: msg('kind.memberRescue'), says: () => msg('log.memberRescue') },
  'member.erase': { power: 'administer', label: msg('kind.memberErase'), says: () => msg('log.memberErase') },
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
  undo: { power: 'moderate', label: msg('kind.undo'), says: ({ name }) => msg('log.undo', { id: name }) },
} satisfies Record<string, Kind>;

export type ActionKind = keyof typeof kinds;

export const KINDS: Record<ActionKind, Kind> = kinds;

export function kindOf(action: { kind: string }): Kind {
  return KINDS[action.kind as ActionKind];
}

/** The headline of the notice that an action sent. */
export function noticeOf(action: { kind: string }): Message {
  const { notice, label } = kindOf(action);
  return notice ?? label;
}
