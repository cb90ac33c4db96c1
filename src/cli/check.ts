import { OperatorError } from '../../config/environment.ts';
import { findProblems, repair } from '../forum/integrity/check.ts';
import { storageOf } from '../forum/store/upload-bytes.ts';
import { lostUploads } from '../forum/uploads/moving.ts';
import { lossOf } from './files.ts';
import { withForum } from './session.ts';

export function check(options: { repair?: boolean }): Promise<void> {
  return withForum(async ({ db, config }) => {
    const problems = await findProblems(db);
    const lost = await lostUploads(storageOf(db, config));
    if (problems.length === 0 && lost.length > 0) throw lossOf(lost);
    if (problems.length === 0) return console.log('No problems found.');
    console.log(problems.join('\n'));
    if (!options.repair) {
      throw new OperatorError('The forum has problems: "folkmoot check --repair" rebuilds whatever can be derived.');
    }
    const remaining = await repair(db);
    if (remaining.length === 0) return console.log('All of these are repaired.');
    console.log(`\nAfter the repair, these remain:\n${remaining.join('\n')}`);
    throw new OperatorError('What remains cannot be derived: correct those rows, or restore a backup.');
  });
}
