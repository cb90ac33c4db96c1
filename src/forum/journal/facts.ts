import { type Message, msg } from '../../text/messages/message.ts';
import type { Settings } from '../site/settings.ts';
/**
 * What a log entry's sentence is made from. Never a title or a post's text: those are looked up through access.
 * The first release stored three kinds of fact as English, in `name` and `to`. Those entries show as they are.
 */
export interface Facts {
  total: number;
  /** These two are empty in an entry that has none. */
  name: string;
  to: string;
  /** The length of a suspension, unless it is for good. */
  days?: number;
  /** How many were removed for spam. */
  accounts?: number;
  settings?: LoggedSetting[];
  /** How long a lock or a hold lasts, unless it is until further notice. */
  hours?: number;
  /** The wait of slow mode. */
  minutes?: number;
  /** An undo took back one member's part only. */
  part?: true;
  /** The categories that an edit, a move or its undoing let more people read. The first release did not say. */
  opened?: number[];
}

export function suspensionLength({ to, days }: Partial<Facts>): string | Message {
  return to || (days ? msg('suspension.forDays', { days }) : msg('suspension.forGood'));
}

export function removedAccounts({ name, accounts = 0 }: Facts): string | Message {
  return name || msg('count.accounts', { count: accounts });
}

export type LoggedSetting = Exclude<
  keyof Settings,
  'sampleCategoryId' | 'defencesOffered' | 'holdAllUntil' | 'savedReasons'
>;

const SETTING_NAMES: Record<LoggedSetting, Message> = {
  name: msg('settingName.name'),
  description: msg('settingName.description'),
  accent: msg('settingName.accent'),
  timeZone: msg('settingName.timeZone'),
  registration: msg('settingName.registration'),
  blockedDomains: msg('settingName.blockedDomains'),
  question: msg('settingName.question'),
  answers: msg('settingName.answers'),
  holdNewMembers: msg('settingName.holdNewMembers'),
  memberList: msg('settingName.memberList'),
  fileTypes: msg('settingName.fileTypes'),
  fileMegabytes: msg('settingName.fileMegabytes'),
  quotaMegabytes: msg('settingName.quotaMegabytes'),
  publicLog: msg('settingName.publicLog'),
  staffTwoFactor: msg('settingName.staffTwoFactor'),
  logoKey: msg('settingName.logoKey'),
  firstDayTopics: msg('settingName.firstDayTopics'),
  firstDayReplies: msg('settingName.firstDayReplies'),
  holdRepeats: msg('settingName.holdRepeats'),
  confirmFirst: msg('settingName.confirmFirst'),
  hideAfterReports: msg('settingName.hideAfterReports'),
  rulesPageId: msg('settingName.rulesPageId'),
  rulesSince: msg('settingName.rulesSince'),
  addressDays: msg('settingName.addressDays'),
  remindAfterHours: msg('settingName.remindAfterHours'),
  undoDays: msg('settingName.undoDays'),
};

export function changedSettings({ name, settings = [] }: Facts): string | Message[] {
  return name || settings.map((setting) => SETTING_NAMES[setting]);
}
