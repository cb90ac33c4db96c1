import assert from 'node:assert/strict';
import { it } from 'node:test';
import { type Case, isApi, READERS, type Stage, send, titleOf } from './stage.ts';

const REFUSALS = [401, 403, 404];

/** A page asks for a sign-in by redirecting, which counts as a 401. */
function statusOf({ status, headers }): number {
  return headers.get('location')?.startsWith('/login?next=') ? 401 : status;
}

/** A mail program posts to an unsubscribe link, whose signature stands in for the token. */
const needsCsrfToken = ({ method, pattern }: Case) =>
  method === 'POST' && !isApi(pattern) && !pattern.startsWith('/unsubscribe/');

/** One test for each case, which tries it as every kind of reader. */
export function tryAsEveryReader(stage: Stage, cases: Case[]) {
  for (const each of cases) {
    it(`${titleOf(each)} is for ${each.allowed.join(', ') || 'nobody'}`, async () => {
      for (const reader of READERS) {
        const person = await stage.cast(reader, each.final);
        const request = await stage.prepare(each, person);
        if (!each.allowed.includes(reader)) {
          await refused(stage, reader, [...REFUSALS, each.refusal], () => send(person, request));
          continue;
        }
        // Forgeries that would succeed but for the token, by the least and the most privileged.
        if (needsCsrfToken(each) && (reader === each.allowed[0] || reader === 'admin')) {
          const forged = { ...request, fields: { ...request.fields, _csrf: undefined } };
          await refused(stage, `${reader} without a CSRF token`, [403], () => send(person, forged));
        }
        const status = statusOf(await send(person, request));
        assert.ok(status < 400, `${reader} was refused with ${status}`);
      }
    });
  }
}

async function refused(stage: Stage, who: string, statuses: number[], attempt: () => Promise<object>) {
  const before = await stage.fingerprints();
  const status = statusOf(await attempt());
  assert.ok(statuses.includes(status), `${who} was answered with ${status}`);
  const after = await stage.fingerprints();
  const changed = Object.keys(after).filter((table) => after[table] !== before[table]);
  assert.deepEqual(changed, [], `refusing ${who} changed the data`);
}
