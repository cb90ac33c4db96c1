import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import fc from 'fast-check';
import { compileFilter } from '../../src/text/words/filter.ts';

const filterOf = (pattern, match = 'broad') => compileFilter([{ pattern, match, action: 'censor', replacement: null }]);

const VARIANTS = [
  ['doubled letters', 'darn', 'darnn, ddaarn, d44rn'],
  ['starred letters', 'darn', 'd*rn, d**n, da*n, d*rns'],
  ['starred letters before a wildcard', '*darn*', 'd*rned, d**nation'],
  ['trailing digits', 'darn', 'darn1, DARN2024, darns99'],
  ['plurals', 'darn', 'darns, darnz, d a r n s'],
  ['a phrase joined in any way', 'darn it', 'darnit, darn-it, darn_it, darn - it'],
];

describe('a broad rule sees', () => {
  for (const [what, pattern, text] of VARIANTS) {
    test(what, () => assert.equal(filterOf(pattern).censor(text), text.replace(/[^, ][^,]*/g, 'XXXX')));
  }

  test('all that a loose rule does', () => {
    const pieces = [...'darnn4á.*-  ', 'darn', 'd a r n', 'it', '\u200b'];
    const text = fc.string({ unit: fc.constantFrom(...pieces), maxLength: 8, size: 'max' });
    const property = fc.property(
      fc.constantFrom('darn', '*darn', 'd*n', 'darn it', 'darn *'),
      text,
      (pattern, text) => {
        const found = filterOf(pattern).find(text);
        for (const { start, end } of filterOf(pattern, 'loose').find(text)) {
          assert.ok(found.some((hit) => hit.start <= start && hit.end >= end));
        }
      },
    );
    fc.assert(property, { seed: 7, numRuns: 2000 });
  });
});

describe('a broad rule leaves alone', () => {
  const cases = [
    ['other words', 'darn', 'darned, darnel, 2darn, darn2u, dan'],
    ['a letter too few', 'boob', 'bob'],
    ['emphasis', 'darn', '*dar* **da** **d**ns *arn'],
    ['a part of a starred word', 'darn', 'd***ed'],
    ['more stars than can be read', 'darned', 'd****d'],
    ['short products', 'ass', 'a*s a*s2 a*s*t'],
    ['powers and spaced products', 'darn', 'd**2 d * r * n d*r n'],
    ['stars behind a wildcard', '*darn*', 'speed*rnorm(1)'],
    ['hashes and part numbers', 'ass', 'a5512 0xff AA55'],
    ['a hash behind a wildcard', 'ass*', 'a55b3f09c1'],
    ['a longer number', '14', '1488'],
    ['a phrase across a full stop', 'darn it', 'Darn. It broke'],
    ['its own mask', 'xxx', 'XXXX'],
  ];
  for (const [what, pattern, text] of cases) test(what, () => assert.equal(filterOf(pattern).censor(text), text));
});

test('a starred word that fits many rules is found once, but for every action', () => {
  const rules = Object.entries({ darn: 'censor', dern: 'censor', durn: 'hold' });
  const { find } = compileFilter(rules.map(([pattern, action]) => ({ pattern, action, match: 'broad' })));
  assert.deepEqual(
    find('d*rn').map((hit) => hit.rule.action),
    ['censor', 'hold'],
  );
});

test('rules of the other modes see no variants', () => {
  for (const match of ['exact', 'normal', 'loose']) {
    for (const [, pattern, text] of VARIANTS) assert.equal(filterOf(pattern, match).censor(text), text);
  }
});

test('exceptions count when their mode has no other rule, whichever it is', () => {
  for (const match of ['exact', 'loose', 'broad']) {
    const filter = compileFilter([
      { pattern: 'darning', match, action: 'allow', replacement: null },
      { pattern: 'darn*', match: 'normal', action: 'censor', replacement: null },
    ]);
    assert.equal(filter.censor('darning, darned'), 'darning, XXXX');
  }
});
