import { z } from 'zod';
import { msg } from '../../text/messages/message.ts';
import { blankable, checkbox, id, line, optionalLine, optionalProse, whole } from '../fields.ts';
import { asIssue } from '../schema-errors.ts';
import { isTimeZone } from '../time.ts';

export const DEFAULT_ACCENT = '#0b6b5d';

export const timeZone = z
  .string()
  .max(64)
  .refine(isTimeZone, asIssue(msg('field.timeZone')));

const FILE_TYPES = [
  'pdf doc docx odt rtf xls xlsx ods ppt pptx odp epub',
  'zip 7z rar tar gz tgz bz2 xz',
  'txt md csv tsv log json',
  'mp3 m4a ogg oga opus wav flac',
  'mp4 m4v mov webm mkv ogv',
].join('\n');

/** As people write them: `*.PDF, .zip; txt`. */
export function extensionsIn(fileTypes: string): string[] {
  return fileTypes
    .toLowerCase()
    .split(/[\s,;]+/)
    .map((each) => each.replace(/^\*?\./, ''))
    .filter(Boolean);
}

const megabytes = (most: number) => whole(1, most, msg('settings.badMegabytes', { most }));

export const settingsInput = z.object({
  fileTypes: optionalProse(msg('noun.fileTypes'), 2000)
    .unwrap()
    .refine(
      (text) => extensionsIn(text).every((each) => /^[a-z0-9]+(\.[a-z0-9]+)?$/.test(each)),
      asIssue(msg('settings.badFileTypes')),
    )
    .default(FILE_TYPES),
  fileMegabytes: megabytes(1000).default(25),
  quotaMegabytes: megabytes(1_000_000).default(500),

  name: line(msg('noun.forumName'), 60).default('Folkmoot'),
  description: optionalLine(msg('noun.description'), 200),
  accent: z
    .string()
    .regex(/^#[0-9a-f]{6}$/i, asIssue(msg('settings.badColour')))
    .default(DEFAULT_ACCENT),
  timeZone: timeZone.default('UTC'),
  registration: z.enum(['open', 'approval', 'closed']).default('open'),
  blockedDomains: optionalProse(msg('noun.domains'), 20_000),
  question: optionalLine(msg('noun.question'), 200),
  answers: optionalLine(msg('noun.answers'), 200),
  holdNewMembers: z.enum(['never', 'links', 'always']).default('links'),
  memberList: z.enum(['everyone', 'members', 'off']).default('everyone'),
  publicLog: checkbox,
  staffTwoFactor: checkbox,
});

/** Nought turns it off. */
const offOr = (least: number, most: number) => {
  const rule = msg('defences.badNumber', { least, most });
  return whole(0, most, rule).refine((n) => n === 0 || n >= least, asIssue(rule));
};

/** Each is off by default, so that an upgraded forum goes on as it did. A migration turns them on in a new one. */
export const defencesInput = z.object({
  firstDayTopics: offOr(1, 1000).default(0),
  firstDayReplies: offOr(1, 1000).default(0),
  holdRepeats: checkbox,
  confirmFirst: checkbox,
  hideAfterReports: offOr(2, 50).default(0),
  rulesPageId: blankable(id).transform((pageId) => pageId ?? null),
  addressDays: offOr(1, 3650).default(0),
  remindAfterHours: offOr(1, 720).default(0),
  undoDays: offOr(30, 3650).default(0),
});

export type Defences = z.output<typeof defencesInput>;

export const storedSettings = settingsInput.extend({
  ...defencesInput.shape,
  /** Whether an admin has had the choice of them. */
  defencesOffered: z.boolean().default(false),
  /** An acceptance of the rules from before this does not count. */
  rulesSince: z.number().default(0),
  holdAllUntil: z.number().default(0),
  /** Null until staff have made the list their own. */
  savedReasons: z.array(z.string()).nullable().default(null),
  logoKey: z.string().nullable().default(null),
  sampleCategoryId: z.number().nullable().default(null),
});

export type Settings = z.output<typeof storedSettings>;
