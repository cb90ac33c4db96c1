// Takes the valid request from each row of the route table, and spoils a few of its fields at a time.
import assert from 'node:assert/strict';
import { before, it } from 'node:test';
import fc from 'fast-check';
import { isHtml } from '../security/crawler.ts';
import { liveMarkupIn } from '../security/markup.ts';
import { type Case, isApi, type Prepared, routeOf, send, titleOf, useStage } from '../security/routes/stage.ts';
import { useForum } from '../support/forum.ts';
import { Fields } from './fields.ts';
import { date, formValue, jsonValue } from './values.ts';

const SEED = Number(process.env.FUZZ_SEED ?? 1);
const RUNS = Number(process.env.FUZZ_RUNS ?? 6);

/** Only there to turn a hang into a failure. */
export const patience = () => AbortSignal.timeout(60_000);

const UNASKED = ['page', '_once', 'back', '__proto__', 'constructor', 'length'];

function changesTo(each: Case, learnt: Map<string, Set<unknown>>) {
  const odd = isApi(each.pattern) && each.method !== 'GET' ? jsonValue : formValue;
  const change = (name: string) => {
    const likely = /(from|to|At)$/.test(name)
      ? [date]
      : [...(learnt.get(name) ?? [])].map((value) => fc.constant(value));
    return fc.tuple(fc.constant(name), likely.length > 0 ? fc.oneof(odd, fc.oneof(...likely)) : odd);
  };
  const given = Object.keys(each.input).filter((name) => !each.pattern.includes(`:${name}`));
  const asked = [...new Set([...given, ...learnt.keys()])].map(change);
  return fc.array(fc.oneof(...asked, fc.oneof(...UNASKED.map(change))), { minLength: 1, maxLength: 3 });
}

/** Computed keys make even `__proto__` an ordinary field. */
function withChange(fields, [name, value]: [string, unknown]) {
  const [outer, inner] = name.split('.');
  return { ...fields, [outer]: inner ? { ...fields[outer], [inner]: value } : value };
}

export function fuzz(cases: Case[]) {
  const forum = useForum();
  const stage = useStage(forum);
  const fields = new Fields();
  before(async () => {
    await fields.learnFromOpenApi(stage);
    await fields.learnFromPages(
      stage,
      cases.filter((each) => !isApi(each.pattern)),
    );
  });

  const firsts = cases.filter((each) => cases.find((other) => routeOf(other) === routeOf(each)) === each);
  for (const [index, each] of firsts.entries()) {
    it(`${titleOf(each)} meets odd input with no fault`, async () => {
      for (const [offset, reader] of (['member', 'admin'] as const).entries()) {
        let [person, valid]: [unknown, Prepared] = [];
        const survives = async (changes) => {
          if (!valid) {
            person = await stage.cast(reader, each.final);
            valid = await stage.prepare(each, person);
          }
          const request = { ...valid, fields: changes.reduce(withChange, valid.fields) };
          const response = await send(person, request, { signal: patience() });
          // A change that went through has used up what it acted on.
          if (response.status < 400 && each.method !== 'GET') valid = undefined;
          assert.ok(response.status < 500, `${reader} met ${forum.errors.splice(0)[0]?.err?.stack}`);
          if (isHtml(response)) assert.deepEqual(liveMarkupIn(response.text), []);
          assert.equal({}.polluted, undefined);
        };
        await fc.assert(fc.asyncProperty(changesTo(each, fields.of(routeOf(each))), survives), {
          seed: SEED * 1000 + index * 2 + offset,
          numRuns: each.allowed.includes(reader) ? RUNS : 1,
          // Each run changes the forum, so a failure cannot be replayed to shrink it.
          endOnFailure: true,
          unbiased: true,
        });
      }
    });
  }

  it('can still show every list after storing all that', async () => {
    for (const path of LISTS) assert.equal((await forum.admin.get(path)).status, 200, path);
  });
}

const LISTS = [
  ...['/', '/announcements', '/tags', '/feed.atom', '/sitemap.xml', '/mod', '/mod/queue', '/mod/appeals', '/mod/log'],
  ...['/mod/log.csv', '/mod/topics', '/mod/posts', '/mod/trash', '/mod/members', '/mod/words', '/mod/announcements'],
];
