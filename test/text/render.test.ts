import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { sanitize } from '../../src/text/markup/allowlist.ts';
import { visibleText } from '../../src/text/markup/inspect.ts';
import { storedReferents } from '../../src/text/markup/referents.ts';
import { type RenderOptions, renderHtml } from '../../src/text/markup/render.ts';
import { compileFilter } from '../../src/text/words/filter.ts';

const UPLOAD = `/uploads/${'0a'.repeat(16)}.webp`;
const filter = compileFilter([
  { pattern: 'darn', action: 'censor', match: 'normal', replacement: null },
  { pattern: 'cheap pills', action: 'block', match: 'normal', replacement: '<ad>' },
]);
const names = ['Ann Lee', 'a', 'b', 'd', 'da', 'darn', 'example.org'];
const referents = storedReferents({ mentions: names.map((name) => ({ name, quoted: false, id: 7 })), pictures: [] });
const markdown = (source: string, options: Partial<RenderOptions> = {}) =>
  renderHtml(source, 'markdown', { filter, base: '/forum', referents, ...options }).trim();
const mail = (source: string) => renderHtml(source, 'mail', { filter, base: '' });

test('line breaks are kept and raw HTML shows as typed', () => {
  assert.equal(markdown('a\n<b onclick=x>'), '<p>a<br />\n&lt;b onclick=x&gt;</p>');
});

test('links are marked, root-relative ones get the base, and scripts are not linked', () => {
  assert.equal(markdown('[a](/t/1)'), '<p><a href="/forum/t/1" rel="nofollow ugc">a</a></p>');
  assert.equal(markdown('[a](//example.org)', { trusted: true }), '<p><a href="//example.org">a</a></p>');
  assert.equal(markdown('[a](javascript:x)'), '<p>[a](javascript:x)</p>');
});

test('headings start below those of the page', () => {
  assert.equal(markdown('## a\n### b'), '<h3>a</h3>\n<h4>b</h4>');
  assert.match(markdown('# a', { trusted: true }), /^<h2 /);
});

test('tables and code can be scrolled by keyboard, and need no inline style', () => {
  assert.match(markdown('|a|\n|-:|\n|b|'), /^<div class="table-scroll" tabindex="0".*<td class="align-right">b/s);
  assert.equal(
    markdown('```js\n1\n```'),
    '<pre tabindex="0"><code class="language-js"><span class="hljs-number">1</span>\n</code></pre>',
  );
});

test('only uploads are shown as images', () => {
  assert.equal(
    markdown(`![a *b*](${UPLOAD})`),
    `<p><a class="picture" href="/forum${UPLOAD}"><img src="/forum${UPLOAD}" alt="a b" loading="lazy" /></a></p>`,
  );
  assert.equal(markdown('![a](http://x.org/a.png)'), '<p><a href="http://x.org/a.png" rel="nofollow ugc">a</a></p>');
  assert.equal(markdown('[![a](http://x.org/a.png)](/b)'), '<p><a href="/forum/b" rel="nofollow ugc">a</a></p>');
});

test('mentions are linked outside code and links', () => {
  assert.equal(markdown('@"Ann Lee".'), '<p><a class="mention" href="/forum/u/~7">@Ann Lee</a>.</p>');
  assert.doesNotMatch(markdown('`@a` [@b](/c) \\@d e@example.org'), /mention/);
});

test('a censored word shows nowhere but in a link target', () => {
  const sources = [
    '@darn',
    '@da**rn**',
    `![d*a*rn](${UPLOAD} "darn")`,
    '[a](/b "darn")',
    '```darn\ndarn\n```',
    '    darn',
  ];
  for (const source of sources) assert.doesNotMatch(markdown(source), /darn|mention/, source);
  assert.match(markdown('http://x.org/darn'), /href="http:\/\/x.org\/darn".*>http:\/\/x.org\/XXXX</);
  assert.equal(markdown('*cheap*\npills!'), '<p><em>&lt;ad&gt;</em>!</p>');
});

test('mail shows as written, with nested quotes and links', () => {
  assert.equal(mail('# *a* <- _b_\n\n  c'), '<div class="plain"># *a* &lt;- _b_\n\n  c</div>');
  assert.equal(
    mail('> > a\n> darn\nb'),
    '<blockquote><blockquote><div class="plain">a</div></blockquote><div class="plain">XXXX</div></blockquote><div class="plain">b</div>',
  );
  assert.match(mail('(see http://x.org/a_(b)).'), /href="http:\/\/x.org\/a_\(b\)" rel="nofollow ugc">.*<\/a>\)\./);
  assert.match(mail('at www.x.org/a.'), /href="http:\/\/www.x.org\/a" rel="nofollow ugc">www.x.org\/a<\/a>\./);
  assert.equal(mail(`${'>'.repeat(500)} a`).match(/<blockquote>/g)?.length, 8);
});

test('a sentence that a mail program wrapped may wrap afresh, but code and short lines may not', () => {
  const sentence = 'The beds by the north wall drain so slowly that nothing sown before';
  assert.match(mail(`${sentence}\nMay comes up.`), /before<span class="soft">\n<\/span>May/);
  for (const source of [`${sentence}\n  indented`, `x = ${sentence}\ny`, 'Thanks,\nfennel'])
    assert.doesNotMatch(mail(source), /soft/);
});

test('only a long quote that trails a message is folded', () => {
  const quote = '> a\n'.repeat(9);
  assert.match(mail(`b\n${quote}`), /<details class="quoted"><summary>Quoted text<\/summary><blockquote>/);
  for (const source of [quote, `${quote}b`, 'b\n> a']) assert.doesNotMatch(mail(source), /details/);
});

const sources = fc.string({
  unit: fc.constantFrom(
    ...'* ** _ ` ``` ~~ [ ] ](/x) ![ < > <b> & &#97; " \\ | # - @ d a rn darn cheap pills http://x.org/ www.x.org :x: ```js'.split(
      ' ',
    ),
    ...[' ', '\n', '\n\n', '\n> ', '\n|-|\n', `](${UPLOAD})`],
  ),
  maxLength: 30,
  size: 'max',
});

test('the HTML stays well formed, and holds nothing that the allowlist would change', () => {
  const property = fc.property(sources, (source) => {
    for (const html of [markdown(source), mail(source)]) {
      const open: string[] = [];
      for (const [, closing, tag = ''] of html.matchAll(/<(\/?)(\w+)[^>]*(?<! \/)>/g)) {
        if (closing) assert.equal(open.pop(), tag);
        else open.push(tag);
      }
      assert.deepEqual(open, []);
      assert.equal(sanitize(html), html);
    }
  });
  fc.assert(property, { seed: 7, numRuns: 500 });
});

test('the page shows the censored form of the text that rules run on', () => {
  const entities: Record<string, string> = { '&lt;': '<', '&gt;': '>', '&quot;': '"', '&amp;': '&' };
  const property = fc.property(sources, (source) => {
    const shown = markdown(source)
      .replace(/<img [^>]*alt="([^"]*)"[^>]*>|<[^>]*>/g, '$1')
      .replace(/&\w+;/g, (entity) => entities[entity] ?? entity);
    assert.equal(shown.replace(/\s/g, ''), filter.censor(visibleText(source, 'markdown')).replace(/\s/g, ''));
  });
  fc.assert(property, { seed: 7, numRuns: 500 });
});
