import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { promisify } from 'node:util';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { OperatorError } from '../../config/environment.ts';
import { findProblems } from '../../src/forum/integrity/check.ts';
import { nameProblem } from '../../src/text/names.ts';
import { readDate, readSubject } from '../../src/transfer/mbox/headers.ts';
import { GARDEN, importingForum, mail } from './archives.ts';

const garden = readFileSync(GARDEN, 'utf8');

const BODIES = [
  '# not a heading, *not bold*, _not italic_\n    rows <- 4\n\nFrom what I read, May is soon enough.\nFrom the seed packet: after the last frost.',
  'Not before the frosts end, hélas.',
  '> Not before the frosts end.\n>From the seed packet\n\nOr under fleece, at 5 °C.',
  'Bring seeds & envelopes.\n\n> And cake\n\n[Attachment not imported: map.pdf]',
];

test('the command imports trees, authors and dates, and reports what it skips', async (t) => {
  const { db, url, column } = await importingForum(t);
  const command = ['--import', 'tsx', 'src/cli/main.ts', 'import', 'mbox', GARDEN, '--category', 'Garden'];
  const env = { ...process.env, DATABASE_URL: url };
  const { stdout, stderr } = await promisify(execFile)(process.execPath, command, { env });
  assert.deepEqual(stdout.trimEnd().split('\n'), [
    `Skipped ${GARDEN}:61: it is a duplicate of the message at ${GARDEN}:1.`,
    `Note on ${GARDEN}:42: 1 attachment left out, and named in the post.`,
    'Imported 4 messages, skipped 1 message.',
    'Garden now has 4 posts in 2 topics.',
  ]);
  assert.match(stderr, /Importing: 100%/);
  assert.deepEqual(await column('topics', 'title'), ['When to sow runner beans?', '[ANN] Seed swap']);
  assert.deepEqual(await column('members', 'name'), ['Fennel', 'Sorrel', 'Médlar']);
  assert.deepEqual(await db('topic_follows'), []);
  assert.deepEqual(await column('posts', 'body'), BODIES);
  assert.deepEqual(await column('posts', 'parent_id'), [null, 1, 2, null]);
  assert.deepEqual(await column('posts', 'author_id'), [1, 2, 3, 1]);
  assert.equal((await column('posts', 'created_at'))[0], Date.UTC(2025, 2, 3, 9));
  assert.deepEqual(await findProblems(db), []);
});

test('line ends, a byte-order mark, a code page and gzip make no difference', async (t) => {
  const { take, column } = await importingForum(t);
  const forms = [
    garden.replaceAll('\n', '\r\n'),
    `\ufeff${garden}`,
    `\n\n${garden.trimEnd()}`,
    Buffer.from(garden, 'latin1'),
    gzipSync(garden),
    gzipSync(gzipSync(garden)),
  ];
  for (const [n, form] of forms.entries()) {
    await take([form], `Form ${n}`);
    assert.deepEqual((await column('posts', 'body')).slice(n * 4), BODIES, `form ${n}`);
  }
});

test('a "From " line in a body does not begin a message', async (t) => {
  const { take, column } = await importingForum(t);
  const body = [
    'From the log:\nDate: yesterday',
    'From fennel@example.org Mon Mar  3 09:00:00 2025\nis how such a line looks.',
    `From ${'a1'.repeat(20)} Mon Sep 17 00:00:00 2001\nSubject: [PATCH] Weed`,
  ].join('\n\n');
  await take([mail('a', [], { body }) + mail('b').replace(/^From .*/, 'From 1@xxx Tue Mar 04 10:00:00 +0000 2025')]);
  assert.deepEqual(await column('posts', 'body'), [body, 'b']);
});

test('a file that is not an mbox is refused before anything is created', async (t) => {
  const { take, column } = await importingForum(t);
  const cases: [string | Buffer, RegExp][] = [
    ['name,email\nfennel,fennel@example.org\n', /1\.mbox is not an mbox archive: it does not begin/],
    ['From here on, it is prose.\nAnd more of it.\n', /not an mbox archive/],
    ['', /is empty/],
    [Buffer.from(`\ufeff${garden}`, 'utf16le'), /UTF-16/],
    [garden.replaceAll('\n', '\r'), /carriage return/],
    ['PK\x03\x04', /unpack it first/],
    [gzipSync(garden).subarray(0, 300), /cut short or damaged/],
  ];
  for (const [content, message] of cases) await assert.rejects(take([garden, content]), message);
  await assert.rejects(take(['From nobody\nX-Note: nothing\n\n']), /No message could be read/);
  assert.deepEqual(await column('categories', 'id'), []);
});

test('importing again adds nothing, with or without a Message-ID', async (t) => {
  const { take, trees } = await importingForum(t);
  const nameless = (id: string, value: string | null) => mail(id, [], { 'Message-ID': value });
  const archive = mail('a') + nameless('b', null) + nameless('c', '<>') + nameless('d', '<>');
  await take([archive]);
  assert.deepEqual(await take([archive], 'GARDEN'), Array(4).fill('it is in an earlier import'));
  assert.deepEqual(await trees(), ['a', 'b', 'c', 'd']);
});

test('a missing, senseless or future date gives way to the "From " line, then to the message before', async (t) => {
  const { take, column } = await importingForum(t);
  const dated = [null, '7', 'Fri, 1 Jan 2999 00:00:00 +0000'].map((date, n) => mail(`m${n}`, [], { Date: date }));
  const undated = mail('last', [], { Date: null }).replace(/^From .*/, 'From nobody');
  assert.equal((await take([dated.join('') + undated])).filter((note) => note.includes('no usable Date')).length, 4);
  assert.deepEqual(await column('posts', 'created_at'), Array(4).fill(Date.UTC(2025, 2, 4, 10)));
});

test('dates are read in the forms that mail programs write', () => {
  const forms = [
    'Mon, 3 Mar 2025 10:00:00 +0100 (CET)',
    '3 Mar 25 04:00 EST',
    'Mon, 03 Mar 2025 09:00:00',
    'Monday, 3 March 2025 10:00:00 GMT+0100',
    'Mon, 3 Mar 2025 09:00:00 XYZ',
    'Mon Mar  3 09:00:00 2025',
    'Mon Mar 03 11:00:00 +0200 2025',
    '2025-03-03T10:00:00+01:00',
  ];
  for (const form of forms) assert.equal(readDate(form, Date.now()), Date.UTC(2025, 2, 3, 9), form);
});

test("a title loses the list's tag and every Re:, and keeps the author's tags", () => {
  const titles = {
    'Re: [Garden] AW: [External] RE[2]: [Garden]  Beans': 'Beans',
    '[Garden] [PATCH v2] Beans': '[PATCH v2] Beans',
    '[ANN] Beans': '[ANN] Beans',
    '[Garden] [roses] Pruning': '[roses] Pruning',
    '[Garden] Fwd: Report: beans': 'Fwd: Report: beans',
    '[Garden] Re:': '(no subject)',
  };
  for (const [subject, title] of Object.entries(titles)) assert.equal(readSubject(subject).title, title);
});

test('raw eight-bit headers are read in the charset of the body', async (t) => {
  const { take, column } = await importingForum(t);
  const headers = { Subject: '\xe2\xcf\xc2\xd9', 'Content-Type': 'text/plain; charset=koi8-r', body: '\xc4\xc1' };
  await take([Buffer.from(mail('a', [], headers), 'latin1')]);
  assert.deepEqual([await column('topics', 'title'), await column('posts', 'body')], [['Бобы'], ['да']]);
});

test('a guessed charset is reported, and a stray byte spoils only itself', async (t) => {
  const { take, column } = await importingForum(t);
  const stray = Buffer.concat([
    Buffer.from(mail('b', [], { body: '\x1b[32mcrème brûlée\x1b[0m' }).trimEnd()),
    Buffer.of(0xff),
  ]);
  const said = await take([Buffer.from(mail('a', [], { body: 'crème' }), 'latin1'), stray]);
  assert.deepEqual(
    said.map((note) => /read as (\S+)/.exec(note)?.[1]),
    ['Windows-1252', 'UTF-8'],
  );
  assert.deepEqual(await column('posts', 'body'), ['crème', 'crème brûlée\ufffd']);
});

test('a subject and a text that are too long lose nothing', async (t) => {
  const { take, column } = await importingForum(t);
  const [Subject, body] = ['🌱'.repeat(300), `x${'🌱'.repeat(30_000)}\n${'A line of text.\n'.repeat(4000)}End`];
  assert.equal((await take([mail('a', [], { Subject, body })])).length, 2);
  const parts: string[] = await column('posts', 'body');
  assert.deepEqual(await column('topics', 'title'), [`${'🌱'.repeat(254)}…`]);
  assert.equal(parts.join(''), `${Subject}\n\n${body}`);
  assert.ok(parts.every((part) => part.length <= 50_000));
  assert.deepEqual(await column('posts', 'parent_id'), [null, 1, 1]);
});

test('a huge attachment costs neither the text before it nor the message after it', async (t) => {
  const { take, column } = await importingForum(t);
  const body = `--p\n\nSee the film.\n--p\nContent-Type: video/mp4\n\n${'A'.repeat(9_000_000)}\n--p--`;
  const said = await take([mail('a', [], { 'Content-Type': 'multipart/mixed; boundary=p', body }) + mail('b')]);
  assert.ok(said.includes('only its first 4 MB were read'));
  const [first, second] = await column('posts', 'body');
  assert.match(first, /^See the film\.\n+\[Attachment not imported: video\/mp4\]\n\[Only the first 4 MB/);
  assert.equal(second, 'b');
});

test('seeded damage to an archive is imported or refused with a sentence, and leaves a sound forum', async (t) => {
  const { db, take, column } = await importingForum(t);
  const pieces = [
    '\n',
    '\r',
    '\0',
    '\xff',
    '<',
    '>',
    '(',
    '"',
    '@',
    '=?utf-8?b?8J+M?=',
    '=?x?q?=00?=',
    '--part\n',
    'Re: ',
  ];
  const lines = [
    '\nFrom x Mon Mar  3 09:00:00 2025\nFrom: ',
    '\nReferences: <swap@example.org> <fleece@example.org>\n',
  ];
  const insertion = fc.tuple(fc.constantFrom(...pieces, ...lines), fc.constantFrom(0, 1, 1, 300));
  const edit = fc.tuple(fc.noBias(fc.nat(garden.length)), fc.nat(30), insertion);
  let run = 0;
  const property = fc.asyncProperty(fc.array(edit, { minLength: 1, maxLength: 12 }), async (edits) => {
    const text = edits.reduce(
      (so, [at, lost, [piece, times]]) => so.slice(0, at) + piece.repeat(times) + so.slice(at + lost),
      garden,
    );
    await take([Buffer.from(text, 'latin1')], `Run ${run++}`).catch((error) => {
      if (!(error instanceof OperatorError)) throw error;
    });
  });
  await fc.assert(property, { seed: 2, numRuns: 60 });
  assert.ok((await column('posts', 'id')).length > 100);
  assert.deepEqual((await column('members', 'name')).filter(nameProblem), []);
  assert.deepEqual(await findProblems(db), []);
});
