import { counted } from '../fields.ts';
import type { Power } from '../site/permissions.ts';

/** What an entry's sentence is made from. Never a title or a post's text: those are looked up through access. */
export interface Facts {
  total: number;
  name?: string;
  to?: string;
}

interface Kind {
  /** Needed to undo it, in every category that it touched. */
  power: Power;
  says(facts: Facts): string;
  undoable?: true;
  /** What the members on its receiving end are told. They can appeal. */
  notice?: string;
  /** Appears in the public log, under this sentence or else its own. */
  public?: true | string;
}

const topics = ({ total }: Facts): string => counted(total, 'topic');
const posts = ({ total }: Facts): string => counted(total, 'post');
const content = { power: 'moderate', undoable: true, public: true } as const;
const member = { power: 'members', undoable: true } as const;
const announcement = { power: 'announce', undoable: true } as const;

const kinds = {
  'topics.delete': {
    ...content,
    says: (f) => `Deleted ${topics(f)}`,
    notice: 'A moderator removed something that you wrote',
  },
  'topics.move': { ...content, says: (f) => `Moved ${topics(f)} to ${f.to}` },
  'topics.lock': { ...content, says: (f) => `Locked ${topics(f)}` },
  'topics.unlock': { ...content, says: (f) => `Unlocked ${topics(f)}` },
  'topics.pin': { ...content, says: (f) => `Pinned ${topics(f)}` },
  'topics.unpin': { ...content, says: (f) => `Unpinned ${topics(f)}` },
  'topics.restore': { ...content, says: (f) => `Restored ${topics(f)}` },
  'topic.split': { ...content, says: (f) => `Split ${posts(f)} into a new topic` },
  'topic.merge': { ...content, says: () => 'Merged a topic into another' },
  'posts.delete': {
    ...content,
    says: (f) => `Deleted ${posts(f)}`,
    notice: 'A moderator removed something that you wrote',
  },
  'posts.restore': { ...content, says: (f) => `Restored ${posts(f)}` },
  'post.edit': { ...content, says: () => 'Edited a post', notice: 'A moderator edited your post' },
  'post.withdraw': { power: 'moderate', undoable: true, says: () => 'Deleted their own post' },
  'tag.rename': {
    ...content,
    says: (f) => `Changed the tag ${f.name} to ${f.to} on ${topics(f)}`,
    public: 'Renamed a tag',
  },
  'tag.delete': { ...content, says: (f) => `Took the tag ${f.name} off ${topics(f)}`, public: 'Deleted a tag' },
  'review.approve': { power: 'moderate', undoable: true, says: (f) => `Approved ${posts(f)}` },
  'review.dismiss': {
    power: 'moderate',
    undoable: true,
    says: (f) => `Dismissed ${counted(f.total, 'item')} from the queue`,
    notice: 'A moderator turned down your edit',
  },
  'announcement.start': { ...announcement, says: () => 'Started an announcement' },
  'announcement.edit': { ...announcement, says: () => 'Set up an announcement' },
  'announcement.end': { ...announcement, says: () => 'Took down an announcement' },
  'member.warn': { ...member, says: () => 'Warned a member', notice: 'A moderator has warned you', public: true },
  'member.suspend': {
    ...member,
    says: (f) => `Suspended a member ${f.to}`,
    notice: 'Your account was suspended',
    public: true,
  },
  'member.reinstate': { ...member, says: () => 'Lifted a suspension', public: true },
  'member.rename': {
    ...member,
    says: (f) => (f.name ? `Renamed ${f.name} to ${f.to}` : 'Renamed a member'),
    notice: 'A moderator changed your name',
  },
  'member.clear': {
    ...member,
    says: () => 'Cleared a profile',
    notice: 'A moderator removed your profile text and picture',
  },
  'member.create': { ...member, says: () => 'Created an account' },
  'member.approve': { ...member, says: (f) => `Approved ${counted(f.total, 'registration')}` },
  'member.decline': { ...member, says: (f) => `Declined ${counted(f.total, 'registration')}` },
  'member.roles': { power: 'roles', undoable: true, says: (f) => `Set a member’s roles to: ${f.to ?? 'none'}` },
  'members.spam': {
    ...member,
    says: (f) => `Removed ${f.name} for spam, with ${counted(f.total, 'topic or reply', 'topics and replies')}`,
    notice: 'Your account was suspended for spam, and your posts were removed',
    public: true,
  },
  'member.note': { power: 'members', says: () => 'Added a staff note' },
  'member.rescue': { power: 'administer', says: () => 'Issued a password link' },
  'member.erase': { power: 'administer', says: () => 'Erased an account' },
  'category.create': { power: 'categories', says: (f) => `Created the category ${f.name}` },
  'category.edit': { power: 'categories', says: (f) => `Edited the category ${f.name}` },
  'category.order': { power: 'categories', says: (f) => `Reordered the category ${f.name}` },
  'category.delete': {
    power: 'categories',
    undoable: true,
    says: (f) => `Deleted the category ${f.name} and ${f.to ? `moved ${topics(f)} to ${f.to}` : `its ${topics(f)}`}`,
    notice: 'A category that you wrote in was deleted',
  },
  'words.add': {
    power: 'words',
    says: (f) => (f.name ? `Added the word rule “${f.name}”` : `Imported ${counted(f.total, 'word rule')}`),
  },
  'words.edit': { power: 'words', says: (f) => `Changed the word rule “${f.name}”` },
  'words.remove': { power: 'words', says: (f) => `Removed the word rule “${f.name}”` },
  'role.save': { power: 'administer', says: (f) => `Saved the role ${f.name}` },
  'role.delete': { power: 'administer', says: (f) => `Deleted the role ${f.name}` },
  'page.save': { power: 'administer', says: (f) => `Saved the page ${f.name}` },
  'page.delete': { power: 'administer', says: (f) => `Deleted the page ${f.name}` },
  'settings.edit': { power: 'administer', says: (f) => `Changed the settings: ${f.name}` },
  'trash.purge': { power: 'administer', says: (f) => `Purged ${counted(f.total, 'item')} from the trash` },
  'appeal.grant': { power: 'moderate', says: (f) => `Granted an appeal against action ${f.name}` },
  'appeal.deny': { power: 'moderate', says: (f) => `Denied an appeal against action ${f.name}` },
  undo: { power: 'moderate', says: (f) => `Undid action ${f.name}` },
} satisfies Record<string, Kind>;

export type ActionKind = keyof typeof kinds;

export const KINDS: Record<ActionKind, Kind> = kinds;

export function kindOf(action: { kind: string }): Kind {
  return KINDS[action.kind as ActionKind];
}
