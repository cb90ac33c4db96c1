import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { describe, test } from 'node:test';
import nunjucks from 'nunjucks';
import { ENGLISH, languageOf } from '../../src/text/messages/language.ts';
import { Message } from '../../src/text/messages/message.ts';
import { compactHtml } from '../../src/web/views/compact.ts';
import { templates } from '../../src/web/views/environment.ts';

const { Block, Caller, For, If, Concat, Literal, Macro, TemplateData } = nunjucks.nodes;

const files = readdirSync('templates', { recursive: true })
  .filter((name) => name.endsWith('.njk'))
  .map((name) => {
    const source = readFileSync(`templates/${name}`, 'utf8');
    return { name, source, root: nunjucks.parser.parse(source) };
  });

/** The markup of the template and of each body within it, with `…` for whatever is filled in. */
function markupsOf(root) {
  const bodies = [Macro, Caller, Block, If, For]
    .flatMap((type) => root.findAll(type))
    .flatMap((node) => [node.body, node.else_]);
  const textOf = (node) => (node.children?.[0] instanceof TemplateData ? node.children[0].value : '…');
  return [root, ...bodies].flatMap((body) => body?.children?.map(textOf).join('') ?? []);
}

describe('the templates', () => {
  test('have at most one line in a hundred over 120 characters', () => {
    const lines = files.flatMap(({ source }) => source.split('\n'));
    const long = lines.filter((line) => line.length > 120);
    assert.ok(lines.length > 1000 && long.length <= lines.length / 100, long.join('\n'));
  });

  test('close each tag in the macro, block or branch that opens it', () => {
    const empty = /^(input|img|br|meta|link)$/;
    for (const { name, root } of files) {
      for (const markup of markupsOf(root)) {
        const open = [];
        for (const [, closes, tag] of markup.matchAll(/<(\/?)([a-z]\w*)/g)) {
          if (closes) assert.equal(open.pop(), tag, name);
          else if (!empty.test(tag)) open.push(tag);
        }
        assert.deepEqual(open, [], name);
      }
    }
  });

  test('have no words of their own, between tags or in a label', () => {
    for (const { name, root } of files) {
      for (const markup of markupsOf(root)) {
        const attributes = /\S+="[^"]*"| (required|hidden|autofocus|data-[\w-]+)\b/g;
        const text = markup.replace(/<[^>]*>|…\/[\w./?=]+/g, '').replace(attributes, '');
        assert.doesNotMatch(text, /\p{L}/u, name);
        assert.doesNotMatch(markup, /(label|title|placeholder|alt)="[^"]*\p{L}/u, name);
      }
    }
  });

  test('have no capitalised words in their expressions', () => {
    for (const { name, root } of files) {
      // The second half of a field's name, as in `right ~ "By"`.
      const suffixes = root.findAll(Concat).map(({ right }) => /^\w+$/.test(right.value) && right);
      const literals = root
        .findAll(Literal)
        .filter((node) => !(node instanceof TemplateData || suffixes.includes(node)));
      for (const { value } of literals) assert.doesNotMatch(String(value), /(^|\s)\p{Lu}\p{Ll}/u, name);
    }
  });

  test('fail on a value that is not there, and on a message that nobody has worded', () => {
    const shown = (source) => templates.renderString(source, { language: ENGLISH, note: new Message('post.waiting') });
    assert.throws(() => shown('{{ t("count.posts", count=misspelt) }}'), /got nothing for "count"/);
    assert.throws(() => shown('{{ note }}'), /was used as a string/);
  });

  test('word a recurring count by its own values, message and language', () => {
    const other = languageOf('de', { 'count.posts': '{count, plural, one {# Beitrag} other {# Beiträge}}' });
    const source = '{{ t("count.posts", count=n) }}';
    for (const _ of ['first', 'again']) {
      assert.equal(templates.renderString(source, { language: ENGLISH, n: 1 }), '1 post');
      assert.equal(templates.renderString(source, { language: ENGLISH, n: 1000 }), '1,000 posts');
      assert.equal(templates.renderString(source, { language: other, n: 1000 }), '1.000 Beiträge');
      assert.equal(ENGLISH.word(new Message('count.replies', { count: 1 })), '1 reply');
    }
  });

  // Nunjucks would give such a block the variables of the macro that it calls, in place of its own.
  test('use call blocks only with macros of other files', () => {
    for (const { name, source } of files) assert.doesNotMatch(source, /{%-? call \w+\(/, name);
  });

  test('lose the line breaks that a browser ignores, and keep those that part words', () => {
    const source = '{# a #}\n<p class="a">\n<b>one</b>\n{{ two }}\n</p>\n\n<p>three</p>\n<textarea>\n</textarea>';
    assert.equal(
      compactHtml(source),
      '{# a #}<p class="a"><b>one</b>\n{{ two }}</p>\n<p>three</p>\n<textarea>\n</textarea>',
    );
  });

  test('escape a message’s text and values, and only its own tags are markup', () => {
    const language = languageOf('en', { plain: "1 & '<i>' {name}", rich: "'<i>' <b>{name}</b> <link>{name}</link>" });
    const shown = (call) => templates.renderString(`{{ ${call} }}`, { language, base: '/forum', name: '<u>"{x}' });
    const name = '&lt;u&gt;&quot;{x}';
    assert.equal(shown('t("plain", name=name)'), `1 &amp; &lt;i&gt; ${name}`);
    assert.equal(
      shown('t("rich", name=name, link="/" ~ name)'),
      `&lt;i&gt; <b>${name}</b> <a href="/forum/${name}">${name}</a>`,
    );
  });
});
