// The kinds of action on topics and posts.

import { msg } from '../../text/messages/message.ts';
import { hoursMessage, minutesMessage } from '../time.ts';
import type { Kind } from './kind.ts';

const content = { power: 'moderate', undoable: true, public: true } as const;
const announcement = { power: 'announce', undoable: true } as const;

export const CONTENT_KINDS = {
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
    notice: msg('notice.moved'),
  },
  'topics.lock': {
    ...content,
    label: msg('kind.topicsLock'),
    says: ({ total, hours }) =>
      hours ? msg('log.topicsLockFor', { total, length: hoursMessage(hours) }) : msg('log.topicsLock', { total }),
    notice: msg('notice.locked'),
  },
  'topic.slow': {
    ...content,
    label: msg('kind.topicSlow'),
    says: ({ minutes }) =>
      minutes ? msg('log.topicSlow', { length: minutesMessage(minutes) }) : msg('log.topicSlowOff'),
  },
  'branch.lock': {
    ...content,
    label: msg('kind.branchLock'),
    says: () => msg('log.branchLock'),
    notice: msg('notice.branchLocked'),
  },
  'branch.unlock': { ...content, label: msg('kind.branchUnlock'), says: () => msg('log.branchUnlock') },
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
  'topic.split': {
    ...content,
    label: msg('kind.topicSplit'),
    says: ({ total }) => msg('log.topicSplit', { total }),
    whole: true,
    notice: msg('notice.split'),
  },
  'topic.merge': {
    ...content,
    label: msg('kind.topicMerge'),
    says: () => msg('log.topicMerge'),
    whole: true,
    notice: msg('notice.merged'),
  },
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
  'poll.close': {
    ...content,
    label: msg('kind.pollClose'),
    says: () => msg('log.pollClose'),
    notice: msg('notice.pollClosed'),
  },
  'answer.accept': { ...content, label: msg('kind.answerAccept'), says: () => msg('log.answerAccept') },
  'answer.clear': { ...content, label: msg('kind.answerClear'), says: () => msg('log.answerClear') },
  'post.withdraw': {
    power: 'moderate',
    undoable: true,
    label: msg('kind.postWithdraw'),
    says: () => msg('log.postWithdraw'),
  },
  'post.hide': {
    power: 'moderate',
    label: msg('kind.postHide'),
    says: () => msg('log.postHide'),
    notice: msg('notice.hidden'),
  },
  'message.delete': {
    power: 'moderate',
    undoable: true,
    label: msg('kind.messageDelete'),
    says: () => msg('log.messageDelete'),
    notice: msg('notice.messageRemoved'),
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
} satisfies Record<string, Kind>;
