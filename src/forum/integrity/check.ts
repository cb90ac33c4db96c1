import { type Db, transact } from '../../db/connection.ts';
import { inSnapshot } from '../../db/snapshot.ts';
import { fileDamage, rebuildFullText, unfindableEntries } from '../../db/soundness.ts';
import { counted } from '../../text/counted.ts';
import { touchSite } from '../site/site.ts';
import { indexProblems, rebuildIndex } from '../store/indexing.ts';
import type { Check, Finding } from './finding.ts';
import { checkLikes, checkMembers, checkReferences } from './rows.ts';
import { checkTopics } from './topics.ts';

/** In the order of repair: the index is last, because it depends on which post opens each topic. */
const CHECKS: Check[] = [checkFile, checkReferences, checkMembers, checkTopics, checkLikes, checkFullText, checkIndex];

/** The most problems listed for each check, since one bad statement can damage a million rows. */
const MOST_NAMED = 100;

/** A sentence for each thing that is wrong. Each check reads from a snapshot, so the forum may be in use. */
export async function findProblems(db: Db): Promise<string[]> {
  const sentences: string[] = [];
  for (const check of CHECKS) {
    let found = 0;
    await eachFinding(db, check, async ({ problems }) => {
      sentences.push(...problems.slice(0, Math.max(0, MOST_NAMED - found)));
      found += problems.length;
    });
    if (found > MOST_NAMED) sentences.push(`…and ${counted(found - MOST_NAMED, 'more problem')} like these.`);
  }
  return sentences;
}

/** Rebuilds whatever can be derived, in short transactions, and returns the problems that remain. */
export async function repair(db: Db): Promise<string[]> {
  for (const check of CHECKS) await eachFinding(db, check, async ({ mend }) => mend?.(db));
  await transact(db, (trx) => touchSite(trx));
  return findProblems(db);
}

function eachFinding(db: Db, check: Check, visit: (finding: Finding) => Promise<void>): Promise<void> {
  return inSnapshot(db, async (snapshot) => {
    for await (const finding of check(snapshot)) await visit(finding);
  });
}

async function* checkFile(db: Db): AsyncGenerator<Finding> {
  for (const damage of await fileDamage(db)) yield { problems: [`The database file is damaged (${damage}).`] };
}

async function* checkFullText(db: Db): AsyncGenerator<Finding> {
  const lost = await unfindableEntries(db);
  if (lost === 0) return;
  yield {
    problems: [`The full-text index cannot find ${counted(lost, 'post')}.`],
    mend: (live) => transact(live, rebuildFullText),
  };
}

async function* checkIndex(db: Db): AsyncGenerator<Finding> {
  const problems = await indexProblems(db);
  if (problems.length > 0) yield { problems, mend: rebuildIndex };
}
