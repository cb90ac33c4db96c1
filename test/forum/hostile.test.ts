import { describe, test } from 'node:test';
import { useForum } from '../support/forum.ts';
import { assertNoReportIsLost, assertNoTextLeaks, assertSanctionsHold } from './hostile/checks.ts';
import { memberMoves } from './hostile/member-moves.ts';
import { accessMoves, contentMoves, queueMoves, sanctionMoves, undoMoves } from './hostile/staff-moves.ts';
import { Refused, Table } from './hostile/table.ts';
import { dice, play, seedsOr, stepsOr, weighted } from './steps.ts';

const STEPS = stepsOr(160);
const SPARE = 400;

/** Moves about one post or member, which chance alone would seldom string together. */
const PLOTS = [
  'start editHeld reject appeal edit grant',
  'start editHeld reject appeal editHeld grant approve',
  'startHeld openQueue edit approveLater approve',
  'start replyHeld openQueue approveLater',
  'start report edit withdraw purge restoreOwn dismiss',
  'start reply report deleteTopics restoreTopic uphold appeal deny',
  'start reply reply deleteTopics appealAsBystander grant',
  'start report deletePosts restorePost erase registerAgain',
  'start suspend erase registerAgain admit',
  'start suspend removeSpammers undoEarlier undoPart reinstate',
  'start suspend reinstate removeSpammers undoEarlier undoEarlier',
  'start editHeld report report report reject dismiss',
  'start reply withdraw report uphold restoreOwn',
  'start move reply undo',
  'start reply split reply undo',
  'start merge reply undo',
  'changeRoles reply undo changeAccess changeScope',
].map((plot) => plot.split(' '));

const WEIGHTS = { reply: 4, report: 4, move: 3, undo: 4, undoEarlier: 3, undoAny: 3, reinstate: 2 };

const OUTCOMES = ['undo with widen', 'grant to a bystander', 'registerAgain under a sanction'];

function movesAt(table: Table) {
  const groups = [memberMoves, queueMoves, contentMoves, sanctionMoves, accessMoves, undoMoves];
  const moves = groups.flatMap((group) => Object.entries(group(table)));
  const unlessRefused = (move) => () =>
    move().catch((error) => {
      if (error instanceof Refused) return 'refused';
      throw error;
    });
  return Object.fromEntries(moves.map(([name, move]) => [name, unlessRefused(move)]));
}

/** Deals every plot before any comes again, with moves of any kind between them and now and then within. */
function* namesOfMoves(table: Table, names: string[]) {
  const { pick } = table;
  for (let deck = []; ; ) {
    if (deck.length === 0) deck = [...PLOTS];
    const plot = pick(deck);
    deck = deck.filter((each) => each !== plot);
    table.plotting = true;
    for (const name of plot) {
      yield name;
      if (pick([...Array(7).fill(false), true])) yield pick(names);
    }
    table.plotting = false;
    for (let left = pick([1, 3, 5]); left > 0; left--) yield pick(names);
  }
}

for (const seed of seedsOr('1')) {
  describe(`hostile members, sanctions and changes of access, seed ${seed}`, () => {
    const site = useForum();

    test('no text gains readers unasked, no report is lost, and nobody writes under a sanction', async (t) => {
      const table = new Table(site, dice(seed, (STEPS + SPARE) * 12));
      await table.lay();
      const moves = movesAt(table);
      const names = namesOfMoves(table, [...Object.keys(moves), ...weighted(WEIGHTS)]);
      const check = async (step) => {
        await assertNoTextLeaks(table, step % 80 === 0 || step === STEPS);
        await assertNoReportIsLost(table);
        await assertSanctionsHold(table, step);
      };
      try {
        await play({
          steps: STEPS,
          pick: table.pick,
          moves,
          next: () => names.next().value,
          check,
          also: OUTCOMES,
          spare: SPARE,
        });
      } catch (error) {
        t.diagnostic(table.story.join('\n'));
        throw error;
      }
    });
  });
}
