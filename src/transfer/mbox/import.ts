// Reads every file before it writes anything, so that a wrong or damaged one leaves the forum as it was.

import { OperatorError } from '../../../config/environment.ts';
import { letOthersWrite, runsOf } from '../../db/batches.ts';
import { type Trx, transact } from '../../db/connection.ts';
import { exists } from '../../db/queries.ts';
import { operator, refreshed } from '../../forum/access/actor.ts';
import { readableCategories } from '../../forum/access/visibility.ts';
import { type CategoryInput, categoryInput, createCategory } from '../../forum/admin/categories.ts';
import { findDestination } from '../../forum/reading/categories.ts';
import { parse } from '../../forum/refusal.ts';
import type { Category } from '../../forum/site/category-tree.ts';
import { fullName } from '../../forum/site/category-tree.ts';
import type { Forum } from '../../forum/site/forum.ts';
import { lockSite, type Site } from '../../forum/site/site.ts';
import { foldKey } from '../../text/fold.ts';
import type { OnProgress } from '../progress.ts';
import { sizeOf, unpack } from '../unpack.ts';
import { type ListMail, readMessage } from './message.ts';
import { splitMbox } from './split.ts';
import { openSpool, type Spool } from './spool.ts';
import { type Outcome, storeMessage } from './store.ts';

export interface Watcher {
  onProgress: OnProgress;
  /** Told of every message, by its file and line. */
  onOutcome(place: string, outcome: Outcome): void;
}

/** A transaction takes about thirty short messages, or fewer long ones. */
const BATCH_WEIGHT = 150_000;
const weightOf = (message: ListMail): number => 4000 + message.text.length;

/** Returns the id of the category. */
export async function importArchives(forum: Forum, files: string[], name: string, watcher: Watcher): Promise<number> {
  const category = parse(categoryInput, { name });
  const spool = openSpool();
  try {
    const total = await readFiles(files, spool, watcher);
    if (total === 0) throw new OperatorError('No message could be read, so nothing was imported.');
    const site = await forum.site();
    const categoryId = await transact(forum.db, (trx) => categoryFor(trx, site, category));
    let done = 0;
    for (const batch of runsOf(spool.inOrder(), weightOf, BATCH_WEIGHT)) {
      const outcomes = await transact(forum.db, (trx) => storeBatch(trx, site, categoryId, batch));
      for (const [place, outcome] of outcomes) watcher.onOutcome(place, outcome);
      done += batch.length;
      watcher.onProgress('Importing', done, total);
      await letOthersWrite(forum.db);
    }
    return categoryId;
  } finally {
    spool.close();
  }
}

async function readFiles(files: string[], spool: Spool, { onProgress, onOutcome }: Watcher): Promise<number> {
  let [size, read, kept] = [0, 0, 0];
  for (const file of files) size += await sizeOf(file);
  const onRead = (bytes: number): void => {
    read += bytes;
  };
  let previousAt = Date.now();
  for (const file of files) {
    for await (const raw of splitMbox(file, unpack(file, onRead))) {
      onProgress('Reading', read, size);
      const place = `${file}:${raw.line}`;
      const message = await readMessage(raw, place, previousAt).catch((error: Error) => {
        onOutcome(place, { skipped: `it cannot be read as mail (${error.message})` });
      });
      if (!message) continue;
      previousAt = message.sentAt;
      const original = spool.add(message);
      if (original) onOutcome(place, { skipped: `it is a duplicate of the message at ${original}` });
      else kept++;
    }
  }
  return kept;
}

/** Sub-categories can share a name, and are then told apart by a full one, such as "Lists > General". */
async function categoryFor(trx: Trx, site: Site, input: CategoryInput): Promise<number> {
  const actor = await refreshed(trx, operator(site));
  const keyOf = (name: string): string => foldKey(name.replace(/\s*[>›]\s*/g, '>'));
  const named = (nameOf: (category: Category) => string): Category[] =>
    readableCategories(actor).filter((category) => keyOf(nameOf(category)) === keyOf(input.name));
  const [exact] = named(fullName);
  const matches = exact ? [exact] : named((category) => category.name);
  if (matches.length > 1) {
    throw new OperatorError(`Several categories have that name. Choose one: ${matches.map(fullName).join(', ')}.`);
  }
  return matches[0] ? findDestination(actor, 'category', matches[0].id).id : createCategory(trx, actor, input);
}

async function storeBatch(trx: Trx, site: Site, categoryId: number, batch: ListMail[]): Promise<[string, Outcome][]> {
  await lockSite(trx);
  if (!(await exists(trx('categories').where({ id: categoryId, removal_id: null })))) {
    throw new OperatorError('The category was deleted during the import: restore it, and import again.');
  }
  const outcomes: [string, Outcome][] = [];
  for (const message of batch) outcomes.push([message.place, await storeMessage(trx, site, categoryId, message)]);
  return outcomes;
}
