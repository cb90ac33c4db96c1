import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { sanitize } from '../../src/text/markup/allowlist.ts';
import { markdown, parseMarkdown } from '../../src/text/markup/markdown.ts';
import { plainParagraphs, renderPlain } from '../../src/text/markup/plain.ts';
import { censorTokens, readerText } from '../../src/text/markup/reader.ts';
import { compileFilter } from '../../src/text/words/filter.ts';

const filter = compileFilter([
  { pattern: 'darn', action: 'censor', match: 'normal', replacement: null },
  { pattern: 'cheap pills', action: 'block', match: 'normal', replacement: '<"ad" & $&>' },
]);

test('the shortcut for plain text reads and renders as the parser does', () => {
  const words = [
    'darn',
    'cheap',
    'pills',
    'cheap\n\npills',
    'cheap\npills',
    'http:',
    'x.org',
    'wWw.',
    'x:',
    '-1:',
    '%41',
    '\n\n',
    '  \n',
  ];
  const unit = fc.constantFrom(...'ab1   \n\n.:!#>-+=()]&;%/"\'$é\t\r\u00a0\u2028\u0085\ufeff', ...words);
  let taken = 0;
  const property = fc.property(fc.string({ unit }), (source) => {
    const paragraphs = plainParagraphs(source);
    if (!paragraphs) return;
    taken++;
    const { blocks, tokens } = parseMarkdown(source);
    assert.equal(paragraphs.join('\n'), readerText(tokens));
    censorTokens(tokens, filter);
    assert.equal(renderPlain(paragraphs, filter), sanitize(markdown.renderer.render(blocks, markdown.options, {})));
  });
  fc.assert(property, { seed: 7, numRuns: 20_000 });
  assert.ok(taken > 2000, `only ${taken} sources were plain`);
});
