import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { TestContext } from 'node:test';
import { importArchives } from '../../src/transfer/mbox/import.ts';
import { emptyForum } from '../db/opening.ts';
import { scratchFolder } from './scratch.ts';

export const GARDEN = 'test/fixtures/mbox/garden.mbox';

/** A message whose id, subject and text are all `id`, below `ancestors` from the top down. */
export function mail(id: string, ancestors: string[] = [], changes: Record<string, string | null> = {}): string {
  const { body, ...headers } = {
    From: 'Fennel <fennel@example.org>',
    Date: 'Mon, 3 Mar 2025 09:00:00 +0000',
    Subject: id,
    'Message-ID': `<${id}@example.org>`,
    References: ancestors.map((ancestor) => `<${ancestor}@example.org>`).join(' '),
    body: id,
    ...changes,
  };
  const lines = Object.entries(headers).flatMap(([name, value]) => (value ? [`${name}: ${value}\n`] : []));
  return `From list@example.org Tue Mar  4 10:00:00 2025\n${lines.join('')}\n${body}\n\n`;
}

export async function importingForum(t: TestContext) {
  const [forum, folder] = [await emptyForum(t), await scratchFolder(t)];

  /** Imports each of `contents` as a file, and returns what was said about the messages. */
  async function take(contents: (string | Buffer)[], category = 'Garden'): Promise<string[]> {
    const files = contents.map((_, n) => join(folder, `${n}.mbox`));
    await Promise.all(files.map((file, n) => writeFile(file, contents[n] ?? '')));
    const said: string[] = [];
    await importArchives(forum, files, category, {
      onProgress() {},
      onOutcome: (_, outcome) => said.push(...('skipped' in outcome ? [outcome.skipped] : outcome.notes)),
    });
    return said.map((sentence) => sentence.replace(join(folder, '/'), ''));
  }

  /** Each topic's tree, with a dot before a post's text for each level of depth. */
  async function trees(): Promise<string[]> {
    const topics = new Map<number, string[]>();
    for (const { topic_id, depth, body } of await forum.db('posts').orderBy(['topic_id', 'path'])) {
      topics.set(topic_id, [...(topics.get(topic_id) ?? []), '.'.repeat(depth) + body]);
    }
    return [...topics.values()].map((posts) => posts.join(' '));
  }

  const column = (table: string, name: string) => forum.db(table).orderBy('id').pluck(name);
  return { ...forum, take, trees, column };
}
