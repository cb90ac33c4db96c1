import { readFile } from 'node:fs/promises';
import { buffer } from 'node:stream/consumers';
import { transact } from '../db/connection.ts';
import { operator } from '../forum/access/actor.ts';
import { importRules } from '../forum/words/rules.ts';
import { counted } from '../text/counted.ts';
import { decodeText } from '../text/decode.ts';
import { ENGLISH } from '../text/messages/language.ts';
import { readWordList, writeWordList } from '../text/words/list.ts';
import { starterRules } from '../text/words/starter.ts';
import { withForum } from './session.ts';

export async function importList(file: string): Promise<void> {
  const list = readWordList(await (file === '-' ? buffer(process.stdin) : readFile(file)));
  await withForum(async (forum) => {
    const actor = operator(await forum.site());
    const { rules, skipped } = await transact(forum.db, (trx) => importRules(trx, actor, list));
    for (const { line, text, reason } of skipped)
      console.log(`Skipped line ${line} (${text}): ${ENGLISH.word(reason)}`);
    console.log(`Added ${counted(rules.length, 'rule')}, skipped ${counted(skipped.length, 'line')}.`);
  });
}

export async function exportList(): Promise<void> {
  const { rules } = await withForum((forum) => forum.site());
  process.stdout.write(writeWordList(rules));
}

export async function starter(): Promise<void> {
  process.stdout.write(writeWordList(await starterRules()));
}

export async function check(): Promise<void> {
  const { filter } = await withForum((forum) => forum.site());
  // Line by line, so that a phrase cannot match across a line's end and join two lines into one.
  process.stdout.write(decodeText(await buffer(process.stdin)).replace(/[^\r\n]+/g, (line) => filter.censor(line)));
}
