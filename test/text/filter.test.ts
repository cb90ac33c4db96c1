import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { describe, test } from 'node:test';
import fc from 'fast-check';
import { renderHtml } from '../../src/text/markup/render.ts';
import { ENGLISH } from '../../src/text/messages/language.ts';
import { compileFilter } from '../../src/text/words/filter.ts';
import { cleanPattern, MATCH_MODES, type Rule, ruleKey, ruleProblem } from '../../src/text/words/rule.ts';

type Shorthand = string | Partial<Rule>;
interface WordCase {
  why: string;
  rules: Shorthand[];
  input: string;
  expect: string;
  markdown?: boolean;
  href?: string;
}

const SEEDED = { seed: 7, numRuns: 500 };

function rule(given: Shorthand): Rule {
  const fields = typeof given === 'string' ? { pattern: given } : given;
  return { pattern: '', action: 'censor', match: 'normal', replacement: null, ...fields };
}
const filterOf = (...rules: Shorthand[]) => compileFilter(rules.map(rule));

describe('the model-labelled word cases', () => {
  const cases: WordCase[] = JSON.parse(readFileSync(new URL('../fixtures/word-cases.json', import.meta.url), 'utf8'));
  for (const { why, rules, input, expect, markdown, href } of cases) {
    test(why, () => {
      const filter = filterOf(...rules);
      if (!markdown) return assert.equal(filter.censor(input), expect);
      const html = renderHtml(input, 'markdown', { filter, base: '' });
      assert.equal(html.replace(/<[^>]*>/g, '').trim(), expect);
      assert.equal(/href="([^"]*)"/.exec(html)?.[1], href);
    });
  }
});

describe('matching', () => {
  const cases: [why: string, rule: Shorthand, input: string, expected?: string][] = [
    ['a sign inside a word is no boundary', 'ass', 'cl@ss a$$ume'],
    ['a word of signs alone', 'ass', 'you @$$', 'you XXXX'],
    ['a quantity is not a word', 'ass', 'it took 45s or $55'],
    ['a final exclamation mark is not an i', 'taxi', 'more tax!'],
    ['part of a longer spelling', 'ass', 'c l a s s, a.s.s.e.t'],
    [
      'a spelling beside a one-letter word',
      'darn',
      "what a d a r n shame, it's d - a - r - n",
      "what a XXXX shame, it's XXXX",
    ],
    ['disguises combine', 'darn', 'd.4.r.n D444RN d\u200b@rn', 'XXXX XXXX XXXX'],
    ['a contraction holds no words', 'don', "don't"],
    ['a phrase does not start inside a contraction', 's hit', "he's hit it"],
    ['an elided article is a word apart', 'idiot', "l'idiot", "l'XXXX"],
    ['Latin letters in a Cyrillic word', 'дурак', 'дypaк', 'XXXX'],
    ['a Latin word is no disguise for a Cyrillic one', 'сор', 'cop'],
    ['Turkish capitals', 'sık', 'SIK sik', 'XXXX sik'],
    ['the Turkish dotted capital', 'sik', 'SİK sık', 'XXXX sık'],
    ['Greek capitals drop their accents', 'κακός', 'ΚΑΚΟΣ', 'XXXX'],
    ['decomposed Hangul', '바보', '바보'.normalize('NFD'), 'XXXX'],
    ['Thai has no spaces', 'โง่', 'คนโง่มาก', 'คนXXXXมาก'],
    ['Han spelled out', '笨蛋', '你是笨.蛋吗 笨 蛋', '你是XXXX吗 XXXX'],
    ['a Chinese comma parts words', '笨蛋', '他很笨，蛋糕很好'],
    ['a trailing star does not swallow Chinese', 'darn*', 'darned东西', 'XXXX东西'],
    ['an inner star', 'd*n', 'darn d**n do not', 'XXXX XXXX do not'],
    ['a trade mark sign is not part of the word', 'darn', 'darn™ darn²', 'XXXX™ XXXX²'],
    ['the mask is not a stretched xxx', 'xxx', 'XXXX'],
    [
      'exact does not see through invisibles',
      { pattern: 'darn', match: 'exact' },
      'da\u200brn darn\u200b',
      'da\u200brn XXXX\u200b',
    ],
    ['loose ignores piled marks and strokes', { pattern: 'dork', match: 'loose' }, 'd̶ør̶k̶', 'XXXX'],
    ['loose keeps voicing marks', { pattern: 'バカ', match: 'loose' }, 'ハカセ'],
    ['a replacement is used as written', { pattern: 'darn', replacement: '$& d' }, 'darn it', '$& d it'],
  ];
  for (const [why, given, input, expected = input] of cases) {
    test(why, () => assert.equal(filterOf(given).censor(input), expected));
  }
});

test('every action is found in order, and only censor and block are masked', () => {
  const actions = ['flag', 'block', 'hold', 'censor', 'allow'] as const;
  const filter = filterOf(...actions.map((action) => ({ pattern: action, action })));
  const text = actions.join(' ');
  assert.deepEqual(
    filter.find(text).map((hit) => [text.slice(hit.start, hit.end), hit.rule.action]),
    actions.slice(0, 4).map((action) => [action, action]),
  );
  assert.equal(filter.censor(text), 'flag XXXX hold XXXX allow');
});

test('an exception covers rules of any match mode', () => {
  const filter = filterOf({ pattern: 'darn*', match: 'loose' }, { pattern: 'darn', action: 'allow', match: 'exact' });
  assert.equal(filter.censor('darn dárn'), 'darn XXXX');
});

test('a text that would make a backtracking matcher explode is scanned to its end', () => {
  const text = 'a'.repeat(50_000);
  assert.equal(filterOf('*a*a*a*a*a*b').censor(`${text} aaaaab`), `${text} XXXX`);
});

test('outside a match nothing changes', () => {
  const fragment = fc.constantFrom('darn', 'D4RN', 'd a r n', '笨蛋', ' ', '\r\n', '\u200b', '\u0301', 'ß', '\ud83d');
  const texts = fc
    .array(fc.oneof(fragment, fc.string({ unit: 'binary', maxLength: 3 })))
    .map((parts) => parts.join(''));
  const property = fc.property(texts, fc.constantFrom(...MATCH_MODES), (text, match) => {
    const filter = filterOf({ pattern: 'darn', match }, { pattern: '笨蛋', match });
    const expected = filter
      .find(text)
      .reduceRight((rest, hit) => `${rest.slice(0, hit.start)}XXXX${rest.slice(hit.end)}`, text);
    assert.equal(filter.censor(text), expected);
  });
  fc.assert(property, SEEDED);
});

test('any valid rule matches its own pattern', () => {
  const patterns = fc.string({ unit: 'grapheme', minLength: 1, maxLength: 5 }).map(cleanPattern);
  const property = fc.property(patterns, fc.constantFrom(...MATCH_MODES), (pattern, match) => {
    fc.pre(!ruleProblem(rule({ pattern, match })) && !/^[\p{M}*]/u.test(pattern.normalize('NFKC')));
    assert.notDeepEqual(filterOf({ pattern, match }).find(pattern), []);
  });
  fc.assert(property, SEEDED);
});

test('rules that are empty, match everything or are too long are refused', () => {
  assert.match(ENGLISH.word(ruleProblem(rule('\u200b ')) ?? ''), /needs a word/);
  assert.match(ENGLISH.word(ruleProblem(rule('* ＊*')) ?? ''), /match everything/);
  assert.match(ENGLISH.word(ruleProblem(rule('a'.repeat(101))) ?? ''), /100 characters/);
  assert.match(ENGLISH.word(ruleProblem(rule({ pattern: 'a', replacement: 'b'.repeat(101) })) ?? ''), /replacement/);
  assert.equal(ruleProblem(rule('🖕')), null);
});

test('patterns that are the same rule share a key', () => {
  assert.equal(ruleKey(' Große  Ｆ** '), ruleKey('grosse f*'));
  assert.notEqual(ruleKey('año'), ruleKey('ano'));
});

test('what a filter has read before never changes what it finds', () => {
  const rules = [
    'darn',
    'cheap pills',
    '*heck*',
    'big bad wolf',
    'ab',
    { pattern: 'moby darn', action: 'allow' },
  ] as const;
  const words = fc.constantFrom(...'darn cheap pills big bad wolf moby check ab a b d r n дa he’ll 4 !'.split(' '));
  const texts = fc.array(fc.tuple(words, fc.constantFrom(' ', ' ', ' ', '\n', '', '.', '\u200b ', '\u0301 ')), {
    maxLength: 12,
  });
  const seasoned = filterOf(...rules);
  const property = fc.property(texts, (parts) => {
    const text = parts.flat().join('');
    assert.deepEqual(seasoned.find(text), filterOf(...rules).find(text));
  });
  fc.assert(property, { ...SEEDED, numRuns: 2000 });
});
