// The word filter beside `bad-words` and `obscenity`, on the same posts and lists. See docs/word-filter.md.
import { cpus } from 'node:os';
import { Filter as BadWords } from 'bad-words';
import { englishRecommendedTransformers, parseRawPattern, RegExpMatcher, TextCensor } from 'obscenity';
import { compileFilter } from '../../src/text/words/filter.ts';
import { starterRules } from '../../src/text/words/starter.ts';

type Censor = (text: string) => string;

const ROUNDS = 11;
const ROUND_MICROSECONDS = 150_000;
const POST_LENGTH = 425;
const PROSE = `We moved the allotment meeting to Thursday because the hall is being painted, and I think that
  suits most people better anyway. Has anyone tried growing beans against the north fence? Mine never ripened last
  year, although the soil there is good and it doesn't dry out. If you can bring a spade, some string or 20 canes,
  please say so below. Thanks again to everyone who helped with the shed: it looks wonderful!`.split(/\s+/);

let seed = 1;
function pick<T>(items: ArrayLike<T>): T {
  seed = (seed * 48_271) % 2_147_483_647;
  return items[seed % items.length] as T;
}

/** Made-up words that begin as the posts' words do, so that a longer list really has more near misses. */
function inventWords(count: number): string[] {
  const words = new Set<string>();
  while (words.size < count) {
    const start = pick(PROSE).toLowerCase().replace(/\W/g, '');
    words.add(start.slice(0, pick([1, 2, 3, 4])) + Array.from({ length: 5 }, () => pick('etaoinshrdlucmp')).join(''));
  }
  return [...words];
}

function writePost(banned: string[]): string {
  let post = pick([true, false, false, false]) ? `${pick(banned)} ` : '';
  while (post.length < POST_LENGTH) post += `${pick(PROSE)} `;
  return post.slice(0, POST_LENGTH);
}

function folkmoot(words: string[]): Censor {
  return compileFilter(words.map((pattern) => ({ pattern, action: 'censor', match: 'normal', replacement: null })))
    .censor;
}

function badWords(words: string[]): Censor {
  const filter = new BadWords({ emptyList: true });
  filter.addWords(...words);
  return (text) => filter.clean(text);
}

function obscenity(words: string[]): Censor {
  const blacklistedTerms = words.map((word, id) => ({ id, pattern: parseRawPattern(`|${word}|`) }));
  const matcher = new RegExpMatcher({ blacklistedTerms, ...englishRecommendedTransformers });
  const censor = new TextCensor();
  return (text) => censor.applyTo(text, matcher.getAllMatches(text));
}

/** CPU microseconds a text, which other work on the machine disturbs less than it does the clock. */
function round(censor: Censor, texts: string[]): number {
  const started = process.cpuUsage();
  let spent = 0;
  let done = 0;
  for (let batch = 1; spent < ROUND_MICROSECONDS; batch *= 2) {
    for (let count = 0; count < batch; count++) censor(texts[done++ % texts.length] as string);
    const { user, system } = process.cpuUsage(started);
    spent = user + system;
  }
  return spent / done;
}

/** The trials take turns, so that a busy spell slows them all alike. Their first round only warms up. */
function medians(trials: [Censor, string[]][]): number[] {
  const rounds = Array.from({ length: 1 + ROUNDS }, () => trials.map((trial) => round(...trial))).slice(1);
  return trials.map((_, at) => {
    const times = rounds.map((each) => each[at] as number).sort((a, b) => a - b);
    return Number(times[ROUNDS >> 1]?.toPrecision(3));
  });
}

// Only plain words, which mean the same to all three.
const plain = [...new Set(new BadWords().list.map((word) => word.toLowerCase()))].filter((word) => /^\w+$/.test(word));
const shortList = plain.slice(0, 100);
const posts = Array.from({ length: 200 }, () => writePost(shortList));

const lists = [shortList, plain, [...plain, ...inventWords(10_000 - plain.length)]];

console.log(`Node ${process.version}, ${cpus()[0]?.model}\nCPU µs for a post of ${POST_LENGTH} characters`);
const times = medians([folkmoot, badWords, obscenity].flatMap((build) => lists.map((words) => [build(words), posts])));
console.table(
  lists.map((words, row) => {
    const [ours = 0, first = 0, second = 0] = times.filter((_, at) => at % lists.length === row);
    return {
      rules: words.length,
      folkmoot: ours,
      'bad-words': first,
      obscenity: second,
      'bad-words ÷ folkmoot': Math.round(first / ours),
      'obscenity ÷ folkmoot': Math.round(second / ours),
    };
  }),
);

const starter = compileFilter(await starterRules()).censor;
const [sifted, whole] = medians([
  [starter, posts],
  [starter, posts.map((post) => `${post} é`)],
]);
console.log(`The starter list: ${sifted} µs, or ${whole} µs for a post with an accent\n`);

console.log('CPU µs for awkward texts, by length');
const withWildcards = folkmoot([...plain, '*a*a*b', 'a a a b', '笨*蛋']);
const awkward = {
  letter: 'a',
  spelled: 'a ',
  signs: 'a.$',
  invisible: 'a\u200b',
  accents: '\u0301',
  Han: '笨',
  starred: 'f***k ',
  digits: 'a55',
  rude: 'shit ',
};
console.table(
  Object.entries(awkward).map(([text, unit]) => {
    const trials = [withWildcards, starter].flatMap((censor) =>
      [5_000, 50_000].map((length): [Censor, string[]] => [censor, [''.padEnd(length, unit)]]),
    );
    const [short, long, starterShort, starterLong] = medians(trials);
    return { text, '5,000': short, '50,000': long, 'starter, 5,000': starterShort, 'starter, 50,000': starterLong };
  }),
);
