import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import fc from 'fast-check';
import { highlight, highlightedExcerpt, type Segment } from '../../src/text/search/highlight.ts';
import { MAX_QUERY_LENGTH, MAX_TERMS, parseQuery } from '../../src/text/search/query.ts';
import { patternOf, satisfies, tokensOf } from '../../src/text/search/tokens.ts';
import { foldedWords, wordsIn } from '../../src/text/search/words.ts';

const SEEDED = { seed: 5, numRuns: 300 };

const pieces = fc.constantFrom(
  ...'go the C++ c É ß 東 京 ก ิ 한 😀 " “ - + # * % _ \\ \u200b \u0301'.split(' '),
  ' ',
  '\n',
);
const anyText = fc.oneof(fc.string({ unit: pieces, maxLength: 30 }), fc.string({ unit: 'binary' }));

const finds = (query: string, text: string): boolean => satisfies(tokensOf(null, text), patternOf(parseQuery(query)));
const drawn = (segments: Segment[]): string => segments.map((s) => (s.marked ? `[${s.text}]` : s.text)).join('');

describe('matching', () => {
  test('the shortcut for plain English finds the same words as the long way', () => {
    const plain = fc.string({ unit: fc.oneof(fc.string({ maxLength: 1 }), fc.constantFrom(...'aZ9 \n_‘’“”–—…')) });
    const property = fc.property(plain, (text) => {
      assert.deepEqual(
        foldedWords(text),
        wordsIn(text).map((word) => word.folded),
      );
    });
    fc.assert(property, SEEDED);
  });

  const cases: [query: string, found: string, passedOver: string][] = [
    ['go', 'Let’s GO!', 'going'],
    ['C++', 'in c++17', 'in C and C#'],
    ['C#', 'C#, mostly', 'C++ or C'],
    ['C', 'plain C.', 'C++'],
    ['counter', 'counter++;', 'counters'],
    ['cafe', 'Café', 'cafes'],
    ['café', 'cafe\u0301', 'caf'],
    ['strasse lodz', 'Straße in Łódź', 'Straße'],
    ['istanbul', 'İSTANBUL', 'stanbul'],
    ['οδος', 'ΟΔΌΣ', 'οδοί'],
    ['ещё', 'ЕЩЕ раз', 'вещей'],
    ['كتب', 'كَتَبَ', 'كتاب'],
    ['काम', 'यह काम है', 'यह कम है'],
    ['abc', 'ＡＢＣ', 'a b c'],
    ['forum', 'fo\u00adrum', 'fo rum'],
    ['东京', '我喜欢东京的猫', '京东'],
    ['猫', '我喜欢东京的猫', '我喜欢狗'],
    ['𠮷', '𠮷野家', '吉野家'],
    ['linux', '我用Linux系统', '我用Linuxmint'],
    ['ガス', 'ｶﾞｽを止める', 'カスを捨てる'],
    ['コーヒー', '朝はコーヒーを飲む', 'コヒ'],
    ['ข้าว', 'ฉันกินข้าวแล้ว', 'ฉันอ่านข่าว'],
    ['학교', '학교에서'.normalize('NFD'), '교학'],
    ['e-mail', 'E-mail me', 'mail e'],
    ['"red fox"', 'a red, fox', 'fox red'],
    ['“red fox” -hen', 'red fox', 'red fox and hen'],
    ['fox -"red fox"', 'red hen, grey fox', 'red fox'],
    ['"red fox', 'red fox', 'red old fox'],
    ['git --force', 'git push --force', 'git push'],
    ['this OR that', 'this or that', 'this'],
    [`${'a'.repeat(300)}x`, `${'a'.repeat(300)}x`, `${'a'.repeat(300)}y`],
  ];
  for (const [query, found, passedOver] of cases) {
    test(`${query.slice(0, 20)} finds “${found.slice(0, 20)}” and not “${passedOver.slice(0, 20)}”`, () => {
      assert.deepEqual([finds(query, found), finds(query, passedOver)], [true, false]);
    });
  }

  test('a phrase does not run from the title into the text', () => {
    assert.equal(satisfies(tokensOf('red', 'fox'), patternOf(parseQuery('"red fox"'))), false);
    assert.equal(satisfies(tokensOf('red', 'fox'), patternOf(parseQuery('red fox'))), true);
  });

  test('any text becomes tokens that both databases take whole', () => {
    fc.assert(
      fc.property(anyText, anyText, (title, text) => assert.match(tokensOf(title, text), /^ (([a-z0-9]{3,26} )+| )$/)),
      SEEDED,
    );
  });

  test('a post holds every key of a query that matches it', () => {
    fc.assert(
      fc.property(anyText, fc.constantFrom('post', 'title'), (text, within) => {
        const pattern = patternOf(parseQuery(`"${text.replace(/["“”„‟＂«»「」『』]/g, ' ')}"`), within);
        const tokens = tokensOf(text, '');
        assert.ok(satisfies(tokens, pattern));
        for (const key of pattern.keys) assert.ok(tokens.includes(` ${key} `));
      }),
      SEEDED,
    );
  });
});

describe('queries', () => {
  test('signs alone are no term', () => {
    assert.deepEqual(parseQuery('* "" - -"" (+) %'), { wanted: [], unwanted: [], shortened: false });
  });

  test('what lies beyond the limits is left out, and the query says so', () => {
    const words = Array.from({ length: MAX_TERMS + 1 }, (_, n) => `w${n}`);
    assert.equal(parseQuery(words.slice(1).join(' ')).shortened, false);
    assert.equal(parseQuery('again '.repeat(50)).shortened, false);
    const many = parseQuery(words.join(' '));
    assert.deepEqual([many.wanted.length, many.shortened], [MAX_TERMS, true]);
    const long = parseQuery(`one${' '.repeat(MAX_QUERY_LENGTH)}two`);
    assert.deepEqual([long.wanted.length, long.shortened], [1, true]);
  });
});

describe('highlighting', () => {
  test('marks words as they were written, phrases whole, and nothing excluded', () => {
    assert.equal(drawn(highlight('Café, C++ and C', 'cafe c++ -and')), '[Café], [C++] and C');
    assert.equal(drawn(highlight('red hen, red fox runs', '"red fox" "fox runs"')), 'red hen, [red fox runs]');
    assert.equal(drawn(highlight('我喜欢东京的猫', '东京')), '我喜欢[东京]的猫');
  });

  test('keeps the text exactly, in pieces that are never empty', () => {
    fc.assert(
      fc.property(anyText, anyText, (text, query) => {
        const parts = highlight(text, query).map((segment) => segment.text);
        assert.equal(parts.join(''), text);
        assert.ok(!parts.includes(''));
      }),
      SEEDED,
    );
  });

  test('an excerpt shows the passage with most of the terms, cut at spaces', () => {
    const filler = 'lorem '.repeat(100);
    const shown = drawn(highlightedExcerpt(`fox ${filler}a fox\nand a hen ${filler}`, 'fox hen'));
    assert.match(shown, /^…(lorem )+a \[fox\] and a \[hen\]( lorem)+…$/);
    assert.match(drawn(highlightedExcerpt(`Start ${filler}`, 'absent')), /^Start( lorem)+…$/);
  });

  test('an excerpt is short and splits no character', () => {
    fc.assert(
      fc.property(fc.nat(400), fc.nat(400), fc.nat(3), (before, after, shift) => {
        const text = `${'👍🏽'.repeat(before)}${'.'.repeat(shift)}猫${'👍🏽'.repeat(after)}`;
        assert.match(drawn(highlightedExcerpt(text, '猫')), /^…?(👍🏽){0,61}\.*\[猫\](👍🏽){0,61}…?$/u);
      }),
      SEEDED,
    );
  });
});
