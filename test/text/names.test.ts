import assert from 'node:assert/strict';
import { test } from 'node:test';
import { foldKey } from '../../src/text/fold.ts';
import { cleanName, nameKey, nameProblem } from '../../src/text/names.ts';

test('a folded key ignores case and Unicode form, and nothing else', () => {
  assert.equal(foldKey(' Straẞe ΟΔΟΣ Ｅ\u0301 '), foldKey('STRASSE οδοσ é'));
  assert.equal(new Set(['año', 'ano', 'sık', 'sik', '😀', '😎'].map(foldKey)).size, 6);
});

test('a typed name is composed and trimmed', () => {
  assert.equal(cleanName('  Zoe\u0308 \t Ann '), 'Zoë Ann');
});

test('names in any script are accepted', () => {
  const names = [
    "Mary O'Neil-Day",
    'j.r_1',
    'Иван Smith',
    '山田太郎',
    'कमला',
    'علی\u200cرضا',
    'Ann ❤️',
    '𠮷'.repeat(30),
  ];
  for (const name of names) assert.equal(nameProblem(name), null, name);
});

test('blank, hidden, mixed and address-breaking names are refused', () => {
  const names = [
    '',
    '..',
    '\u3164',
    '\u2800',
    'a\u200bb',
    'a\u202eb',
    'pаul',
    'a@b',
    'a＠b',
    'a/b',
    '~a',
    'a'.repeat(31),
  ];
  for (const name of names) assert.ok(nameProblem(name), name);
});

test('a copy in look-alike letters has the key of the original', () => {
  const pairs = { paypal: 'раураӏ', TOM: 'ТОМ', Ajax: 'АЈАХ', ZOE: 'ΖΟΕ', иван: 'ИВАН', ann: 'Ａnn' };
  for (const [name, copy] of Object.entries(pairs)) assert.equal(nameKey(copy), nameKey(name), name);
});

test('honestly different names have different keys', () => {
  const names = ['año', 'ano', 'user1', 'userl', 'useri', 'user10', 'user1o', 'Вера', 'Вега', 'Аня', 'Апя'];
  assert.equal(new Set(names.map(nameKey)).size, names.length);
});
