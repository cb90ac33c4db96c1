import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { read } from '../../src/text/words/reading.ts';
import { MATCH_MODES } from '../../src/text/words/rule.ts';
import { scan } from '../../src/text/words/scan.ts';
import { sieve } from '../../src/text/words/sieve.ts';
import { buildTrie } from '../../src/text/words/trie.ts';

function prepare(patterns, match) {
  const root = buildTrie(patterns.map((pattern) => ({ pattern, match, action: 'censor', replacement: null })));
  const hitsIn = (text, { start, end }) =>
    scan(root, read(text.slice(start, end), match), match).map((hit) => [
      hit.start + start,
      hit.end + start,
      hit.rule.pattern,
    ]);
  const spansOf = sieve(root, match);
  const check = (text) =>
    assert.deepEqual(
      spansOf(text).flatMap((span) => hitsIn(text, span)),
      hitsIn(text, { start: 0, end: text.length }),
    );
  return { spansOf, check };
}

test('only the words about a possible hit are left to scan', () => {
  const { spansOf } = prepare(['darn', 'cheap pills'], 'normal');
  const left = (text) => spansOf(text).map(({ start, end }) => text.slice(start, end));
  assert.deepEqual(left('It’s darning, and cheap too.'), []);
  assert.deepEqual(left('well, d4rn these cheap  pills'), ['d4rn ', 'cheap  pills']);
  assert.deepEqual(left('a café'), ['a café']);
});

test('scanning what the sieve leaves finds just what scanning everything does', () => {
  const pattern = fc
    .string({ unit: fc.constantFrom(..."aaasssittnı* .'$4"), minLength: 1, maxLength: 4 })
    .filter((text) => /[^* ]/.test(text));
  const pieces = [..."aaasssitnIA     ..,-*|'’4$@1!5\n—é", 'as', 'a s ', 'sss', "n't", ' xx '];
  const text = fc.string({ unit: fc.constantFrom(...pieces), maxLength: 24, size: 'max' });
  const property = fc.property(
    fc.array(pattern, { minLength: 1, maxLength: 4 }),
    fc.constantFrom(...MATCH_MODES),
    fc.array(text, { minLength: 60, maxLength: 60 }),
    (patterns, match, texts) => texts.forEach(prepare(patterns, match).check),
  );
  fc.assert(property, { seed: 7, numRuns: 200 });
});

test('the sieve grants the stars, endings and joints of a broad rule', () => {
  const { check } = prepare(['sats', '*tits*', 'as it', 'ta* sit'], 'broad');
  const pieces = [...'astiz1$*- _', '**', 'sats', 's*ts', 't**s', 'as', 'it', 'sit', ' xx '];
  const text = fc.string({ unit: fc.constantFrom(...pieces), maxLength: 10, size: 'max' });
  fc.assert(fc.property(text, check), { seed: 7, numRuns: 10_000 });
});

test('a sieve that runs out of room starts afresh, and misses nothing meanwhile', () => {
  const word = fc.string({ unit: fc.constantFrom(...'bcdfghjkmnpqrvwxyz'), minLength: 12, maxLength: 12 });
  const words = fc.sample(word, { seed: 7, numRuns: 2500 });
  const { check, spansOf } = prepare(words, 'normal');
  const crowd = words.join(' and ');
  assert.deepEqual(spansOf(crowd), [{ start: 0, end: crowd.length }]);
  for (let at = 0; at < words.length; at += 50) check(words.slice(at, at + 50).join(' and '));
});
