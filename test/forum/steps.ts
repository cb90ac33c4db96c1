// The dice and the step loop of the seeded tests. MODEL_STEPS and MODEL_SEEDS ask for longer or other runs.
import assert from 'node:assert/strict';
import fc from 'fast-check';

export const stepsOr = (usual: number) => Number(process.env.MODEL_STEPS ?? usual);
export const seedsOr = (usual: string) => (process.env.MODEL_SEEDS ?? usual).split(',').map(Number);

const nothingToPick = new Error();

/** Chooses from a list, the same way for the same seed. An empty list ends the step. */
export function dice(seed: number, throws: number) {
  const numbers = fc.sample(fc.noBias(fc.nat()), { seed, numRuns: throws });
  return (list) => {
    if (list.length === 0) throw nothingToPick;
    assert.ok(numbers.length > 0, 'The dice have run out.');
    return list[numbers.pop() % list.length];
  };
}

export const weighted = (weights: Record<string, number>): string[] =>
  Object.entries(weights).flatMap(([name, weight]) => Array(weight).fill(name));

/**
 * A move that turns out otherwise than its name says returns what it was. Every move, and all of `also`, must
 * happen, and up to `spare` more steps are played for that.
 */
export async function play({ steps, pick, moves, next, check, also = [], spare = 0 }) {
  const made = new Set();
  const missed = () => [...Object.keys(moves), ...also].filter((name) => !made.has(name));
  for (let step = 1; step <= steps + (missed().length > 0 ? spare : 0); step++) {
    const name = next();
    try {
      made.add((await moves[name](pick)) ?? name);
      await check(step, name);
    } catch (error) {
      if (error !== nothingToPick) throw new Error(`Step ${step}, ${name}`, { cause: error });
    }
  }
  assert.deepEqual(missed(), [], `These never happened: ${missed().join(', ')}`);
}
