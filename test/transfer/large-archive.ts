// Prints an mbox of as many messages as its argument says, for measuring import, backup, restore and check.
import { pipeline } from 'node:stream/promises';
import { mail } from './archives.ts';

const THREAD = 10;

function* messages(count: number): Generator<string> {
  let seed = 1;
  const below = (limit: number): number => {
    seed = (seed * 48_271) % 2_147_483_647;
    return seed % limit;
  };
  const line = (): string =>
    Array.from({ length: 12 }, () => (50_000 + below(1 + below(20_000))).toString(36)).join(' ');
  for (let n = 0; n < count; n++) {
    const [place, sender] = [n % THREAD, below(2000)];
    yield mail(`m${n}`, place > 0 ? [`m${n - 1 - below(place)}`] : [], {
      From: `Grower ${sender} <g${sender}@example.org>`,
      Date: new Date(Date.UTC(2015, 0) + n * 60_000).toUTCString(),
      body: Array.from({ length: 15 }, line).join('\n'),
    });
  }
}

await pipeline(messages(Number(process.argv[2])), process.stdout);
