// Keeps a release: npx tsx test/releases/making/main.ts CHECKOUT NAME
import assert from 'node:assert/strict';
import { existsSync } from 'node:fs';
import { cp, mkdir, mkdtemp, readFile, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { gzipSync } from 'node:zlib';
import { Installation } from '../installation.ts';
import { KEPT, SOON_MS } from '../kept.ts';
import { tablesIn } from '../rows.ts';
import { assertComplete } from './completeness.ts';
import { dumpOf } from './dump.ts';
import { recordAnswers, recordInterface } from './recording.ts';
import { refusingServer } from './smtp.ts';
import { writeForum } from './story.ts';
import { LATER_ARCHIVE } from './writing.ts';

/** Long past, so that a test which leans on the machine's clock fails at once and not in a month. */
const BEGINS = Date.UTC(2021, 2, 10, 9);

const [given, name] = process.argv.slice(2);
assert.ok(given && name, 'Give the folder of a built checkout of the release, and a name such as format-2.');
const [checkout, target] = [resolve(given), join(KEPT, name)];
assert.ok(!existsSync(target), `${name} is kept already, and what is kept is never made again.`);
const { bin, version } = JSON.parse(await readFile(join(checkout, 'package.json'), 'utf8'));
const program = [process.execPath, join(checkout, bin.folkmoot)];

const scratch = await mkdtemp(join(tmpdir(), 'folkmoot-'));
const [file, out] = [join(scratch, 'forum.db'), join(scratch, 'kept')];
let forum = new Installation(program, `sqlite:${file}`, BEGINS);
const smtp = await refusingServer();

async function keep(filename: string, content) {
  const bytes = Buffer.from(filename.includes('.json') ? `${JSON.stringify(content, null, 2)}\n` : content);
  for (const path of [checkout, scratch]) assert.ok(!bytes.includes(path), `${filename} holds the path ${path}.`);
  await writeFile(join(out, filename), filename.endsWith('.gz') ? gzipSync(bytes, { level: 9 }) : bytes);
}

try {
  await mkdir(out);
  const facts = { version, ...(await writeForum(forum, smtp, scratch)), keptAt: new Date(forum.now()).toISOString() };
  await forum.run(['check']);
  await forum.run(['backup', join(out, 'forum.backup')]);
  assert.ok(!existsSync(`${file}-wal`), 'The SQLite file was not closed.');
  await keep('sqlite.db.gz', await readFile(file));
  assertComplete(tablesIn(file));
  await keep('mariadb.sql.gz', await dumpOf(program, join(out, 'forum.backup'), forum.now()));
  await keep('facts.json', facts);
  await keep('later.mbox', LATER_ARCHIVE);

  // Reading leaves marks, so it comes after the files are kept, and at the time at which the tests read.
  forum = new Installation(program, `sqlite:${file}`, Date.parse(facts.keptAt) + SOON_MS);
  await forum.serve({ SMTP_URL: smtp.url });
  await keep('answers.json.gz', await recordAnswers(forum, facts));
  const { openapi, ...rest } = await recordInterface(checkout, program, forum, facts);
  await keep('openapi.json.gz', openapi);
  await keep('interface.json', rest);
  await cp(out, target, { recursive: true });
  console.log(`Kept version ${version} as ${name}.`);
} finally {
  await forum.stop();
  await smtp.close();
  await rm(scratch, { recursive: true, force: true });
}
