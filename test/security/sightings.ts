// Which of the planted markers each reader may see, and where, and which they must.
import assert from 'node:assert/strict';
import type { Person } from '../support/client.ts';
import type { TestForum } from '../support/forum.ts';
import { crawl, guesses } from './crawler.ts';
import { COMMON_WORD, MARKER } from './secrets.ts';

const moderates = (reader: string) => reader === 'moderator' || reader === 'admin';

const OWN_DATA = /^\/settings\/data\.json|^(\/api\/v1)?\/files\//;
const FILES = /\/files\//;
const EDITING = /^\/p\/\d+\/(edit|history)/;
const CONSOLE = /^(\/api\/v1)?\/mod\b/;
const THREAD = /^\/t\/\d+(?!\d|\/feed)|^\/p\/\d+\/(branch|fragment)/;
const NOTICES = /^(\/notices\/|mail: .*A moderator removed)/;

/** Who may see each kind of marker, and where. */
const MAY_SEE: Record<string, (reader: string, place: string) => boolean> = {
  open: () => true,
  private: (reader, place) => moderates(reader) || (reader === 'author' && OWN_DATA.test(place)),
  moved: (reader, place) => MAY_SEE.private(reader, place),
  held: (reader) => moderates(reader) || reader === 'author',
  scheduled: moderates,
  whispered: (reader) => reader === 'author' || reader === 'member',
  reported: (reader, place) =>
    MAY_SEE.whispered(reader, place) || (moderates(reader) && /\/mod\/message-reports/.test(place)),
  team: (reader, place) =>
    (moderates(reader) || reader === 'suspended') && /\/conversations|\/messages\/|^mail|data\.json/.test(place),
  staff: (reader, place) => moderates(reader) && (CONSOLE.test(place) || THREAD.test(place)),
  deleted: (reader, place) =>
    moderates(reader)
      ? CONSOLE.test(place) || THREAD.test(place) || FILES.test(place)
      : reader === 'author' && (OWN_DATA.test(place) || NOTICES.test(place)),
  censored: (reader, place) =>
    ((moderates(reader) || reader === 'author') && EDITING.test(place)) ||
    (moderates(reader) && CONSOLE.test(place)) ||
    (['author', 'member'].includes(reader) && OWN_DATA.test(place)),
};

const fields = (kind: string, names: string) => names.split(' ').map((name) => `zq${kind}${name}`);
const OPEN = fields('open', 'title body tag image file reply question option');
const HELD = fields('held', 'title body tag image question option reply edit retitle');
const FOR_MODERATORS = [
  ...OPEN,
  ...HELD,
  ...fields('private', 'category blurb file question option title body tag image summary reason split'),
  ...fields('private', 'child template nested nestedbody annexe annexed annexedbody'),
  ...fields('moved', 'title body tag image branch mergerbody inflight'),
  ...fields('scheduled', 'title body tag image'),
  ...fields('deleted', 'title reply byauthor'),
  ...fields('censored', 'title body tag image reply name bio split'),
  ...fields('staff', 'report message note'),
  ...fields('team', 'title body'),
  'zqreportedmessage',
];

/** What each reader has to come across, or else the crawl proves nothing. */
const MUST_SEE = {
  member: [...OPEN, ...fields('whispered', 'title body answer name file')],
  suspended: [...OPEN, ...fields('team', 'title body')],
  author: [...OPEN, ...HELD, ...fields('censored', 'title body'), ...fields('deleted', 'title reply')],
  moderator: FOR_MODERATORS,
  admin: [...FOR_MODERATORS, 'zqscheduledsummary', 'zqcensoredsummary'],
};

const STARTS = [
  `/search?q=${COMMON_WORD}`,
  `/api/v1/search?q=${COMMON_WORD}`,
  '/names?q=z',
  '/members?q=z',
  '/mod/trash?of=posts',
  '/mod/topics/confirm?verb=delete&all=on',
  '/mod/posts/confirm?all=on',
  `/mod/words?pattern=${COMMON_WORD}`,
];

/** Also with the tags taken out, since a highlight or emphasis may split a word. */
export function markersIn(place: string, text: string) {
  const found = [...text.matchAll(MARKER), ...text.replace(/<\/?(mark|strong|ins|del)>/g, '').matchAll(MARKER)];
  return found.map(([marker, kind]) => ({ place, marker: marker.toLowerCase(), kind: kind.toLowerCase() }));
}

export function leaksAmong(reader: string, sightings: ReturnType<typeof markersIn>) {
  const leaks = sightings.filter(({ kind, place }) => !MAY_SEE[kind](reader, place));
  return [...new Set(leaks.map(({ marker, place }) => `${marker} at ${place}`))];
}

export async function assertSeesOnlyTheirShare(forum: TestForum, people: Record<string, Person>, reader: string) {
  const fetched = await crawl(people[reader], [...STARTS, ...(await guesses(forum))]);
  const sightings = fetched.flatMap(({ path, headers, text }) => markersIn(path, `${[...headers]} ${text}`));
  assert.deepEqual(leaksAmong(reader, sightings), []);
  const seen = sightings.map(({ marker }) => marker);
  assert.deepEqual(
    (MUST_SEE[reader] ?? OPEN).filter((marker) => !seen.includes(marker)),
    [],
  );

  const others = Object.values(people).filter(({ name, email }) => email && name !== people[reader].name);
  const withAddress = fetched.filter(({ text }) => others.some(({ email }) => text.includes(email)));
  assert.equal(withAddress.length > 0, reader === 'admin', `email addresses at ${withAddress[0]?.path}`);
}
