import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { messageProblems } from '../../scripts/messages/check.ts';
import { usesInSource, usesInTemplate } from '../../scripts/messages/uses.ts';

describe('the check of messages', () => {
  const inSource = (text, source, file = 'src/a.ts') => messageProblems({ 'a.b': text }, usesInSource(file, source));
  const inTemplate = (text, source, file = 'templates/a.njk') =>
    messageProblems({ 'a.b': text }, usesInTemplate(file, source));
  const NESTED = '{n, plural, one {{kind, select, x {{name}} other {}}} other {#}}';

  test('passes a call that gives exactly the values of its message', () => {
    assert.deepEqual(inSource(NESTED, "const a: M = f(msg('a.b', { n: 1, kind, name: g({ other }) }));"), []);
    assert.deepEqual(inTemplate('<b>{n}</b> <link>x</link>', '{{ f(hint=t("a.b", n=a | b, link="/")) }}'), []);
  });

  test('names the place of a missing message, and a message that nothing uses', () => {
    assert.deepEqual(inSource('Text', "\nmsg('a.c')"), [
      'config/locales/en.json: nothing uses "a.b".',
      'src/a.ts:2: the catalog has no message "a.c".',
    ]);
  });

  test('names a missing value at any depth, and a misspelt one', () => {
    assert.deepEqual(inSource(NESTED, "msg('a.b', { n, kind, nane })"), [
      'src/a.ts:1: "a.b" needs the value "name".',
      'src/a.ts:1: "a.b" has no use for the value "nane".',
    ]);
    assert.deepEqual(inTemplate('<link>x</link>', '{{ t("a.b") }}'), [
      'templates/a.njk:1: "a.b" needs the value "link".',
    ]);
  });

  test('finds a call wherever a template can have one', () => {
    const places = [
      '{% set a = X %}',
      '{% set a %}{{ X }}{% endset %}',
      '{% macro m(a=X) %}{% endmacro %}',
      '{% call m() %}{% if a %}{% else %}{{ X }}{% endif %}{% endcall %}',
      '{% block b %}{% for a in [[1, X]] %}{% endfor %}{% endblock %}',
      '{{ a if b else {c: X} }}',
    ];
    for (const place of places)
      assert.deepEqual(inTemplate('{n}', place.replace('X', 't("a.b")')), [
        'templates/a.njk:1: "a.b" needs the value "n".',
      ]);
  });

  test('refuses a call that it cannot read', () => {
    for (const call of ['msg(key)', "msg('a.b', values)", "msg('a.b', { ...values })", "msg('a.b', { [name]: 1 })"])
      assert.match(inSource('Text', call).at(-1), /write out the key/);
    for (const call of ['t("a." ~ b)', 't("a.b", values)'])
      assert.match(inTemplate('Text', `{{ ${call} }}`).at(-1), /write out the key/);
  });

  test('refuses what the place of use cannot word', () => {
    assert.match(inSource('{n', "msg('a.b')")[0], /is not an ICU message/);
    assert.match(inSource('<b>x</b>', "msg('a.b')")[0], /cannot have the tag <b>/);
    assert.match(inTemplate('<b>x</b>', '{{ t("a.b") }}', 'templates/mail/a.njk')[0], /cannot have the tag <b>/);
    assert.match(inTemplate('<script>x</script>', '{{ t("a.b") }}')[0], /cannot have the tag <script>/);
    assert.match(inTemplate('<b>{code}</b>', '{{ t("a.b", code=1) }}')[0], /name of the tag <code>/);
    assert.match(inSource('{n, number}', "t('a.b', { n })", 'src/web/assets/a.ts')[0], /only plain values/);
  });
});
