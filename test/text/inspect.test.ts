import assert from 'node:assert/strict';
import { test } from 'node:test';
import { excerpt, inspect, quoteSource, visibleText } from '../../src/text/markup/inspect.ts';
import { renderHtml } from '../../src/text/markup/render.ts';
import { ENGLISH } from '../../src/text/messages/language.ts';
import { compileFilter } from '../../src/text/words/filter.ts';

const KEY = '0a'.repeat(16);
const filter = compileFilter([{ pattern: 'darn', action: 'censor', match: 'normal', replacement: null }]);

test('visible text has a line for each block, and includes descriptions and titles', () => {
  const source = `# a\n\n- d**ar**n\n- [b](/x "title")\n\n![photo](/uploads/${KEY}.webp)`;
  assert.equal(visibleText(source, 'markdown'), 'a\ndarn\nb\nphoto\ntitle');
  assert.equal(visibleText('> *a*\n\nb', 'mail'), '*a*\nb');
});

test('mentions outside quotes and uploads are listed, and are not counted as links', () => {
  const { mentions, uploads, links } = inspect(`> @old\n\n@ann's @j.r. @ann @"O'Neil Jr" ![](/uploads/${KEY}.webp)`);
  assert.deepEqual([mentions, uploads, links], [['ann', 'j.r', "O'Neil Jr"], [KEY], []]);
  for (const source of ['http://x.org', '[a](/b)', '![a](http://x.org/a.png)'])
    assert.equal(inspect(source).links.length, 1);
});

test('quoting a mail makes no mention or emoji of its text', () => {
  const text = '@param x :smile: a@example.org www.example.org/a_b';
  const quoted = inspect(quoteSource(text, 'mail', compileFilter([])));
  assert.deepEqual([quoted.text, quoted.quotedMentions, quoted.links.length], [text, [], 2]);
});

test('markup past a limit is named, and still shows whole if it is rendered', () => {
  const problems: [string, RegExp][] = [
    ['> '.repeat(21), /20 levels/],
    ['- '.repeat(500), /20 levels/],
    [`${'*'.repeat(100)}a${'*'.repeat(100)}`, /20 levels/],
    [`${'|a'.repeat(200)}\n${'|-'.repeat(200)}\n${'b\n'.repeat(200)}`, /10,000 cells/],
    [`[a]: /${'x'.repeat(5000)}\n\n${'[a] '.repeat(100)}`, /200,000 characters/],
    ['@a '.repeat(2001), /2,000 links/],
  ];
  for (const [source, message] of problems) {
    assert.match(ENGLISH.word(inspect(`${source}end`).problem ?? ''), message);
    assert.match(renderHtml(`${source}end`, 'markdown', { filter, base: '' }), /^<pre.*end/s);
  }
  assert.match(ENGLISH.word(inspect('|a|\n|-|\n|b|lost|').problem ?? ''), /line 3 has more cells/);
  for (const source of [`${'- '.repeat(20)}a`, '> |a|b|\n> |-|-|\n> |c\\|d|e|'])
    assert.equal(inspect(source).problem, null);
});

test('an excerpt is one line, cut at a word and never inside a character', () => {
  assert.equal(excerpt('one\n two', 7), 'one two');
  assert.equal(excerpt('one two, three', 12), 'one two…');
  assert.equal(excerpt('👍🏽👍🏽👍🏽', 8), '👍🏽…');
  assert.equal(excerpt('一二三四五六', 4), '一二三…');
});

test('a quotation keeps its formatting where it can', () => {
  assert.equal(quoteSource('**darn** it\n\n- a', 'markdown', filter), '> **XXXX** it\n>\n> - a\n\n');
});

test('no censored word can be recovered from a quotation', () => {
  for (const source of ['d**a**rn', 'd&#97;rn', '[a](/darn)', '[a](/d%61rn)', 'a\n\n[b]: /d&#97;rn', '![d*a*rn](/b)']) {
    assert.doesNotMatch(quoteSource(source, 'markdown', filter), /rn/, source);
  }
});

test('quoted mail reads as it did, without its long tail', () => {
  const quotation = quoteSource(`# *darn* <- a_b_\n1. [c](d)\n${'> old\n'.repeat(9)}`, 'mail', filter);
  assert.equal(visibleText(quotation, 'markdown'), '# *XXXX* <- a_b_\n1. [c](d)');
});
