import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import iconv from 'iconv-lite';
import { decodeText, UnreadableFile } from '../../src/text/decode.ts';
import { ENGLISH } from '../../src/text/messages/language.ts';
import { csvLine } from '../../src/text/spreadsheet.ts';
import { readWordList, writeWordList } from '../../src/text/words/list.ts';
import { cleanPattern, MATCH_MODES, RULE_ACTIONS, ruleKey, ruleProblem } from '../../src/text/words/rule.ts';

const read = (text: string) => readWordList(Buffer.from(text));
const patterns = (text: string) => read(text).rules.map((rule) => rule.pattern);

test('text is decoded however Notepad or Excel saved it', () => {
  const text = 'scheiße\r\ndéjà vu\r\n';
  for (const encoding of ['utf-8', 'utf-16le', 'utf-16be', 'windows-1252']) {
    for (const addBOM of [true, false]) assert.equal(decodeText(iconv.encode(text, encoding, { addBOM })), text);
  }
  assert.equal(decodeText(iconv.encode('一笨蛋\n一半\n', 'utf-16le')), '一笨蛋\n一半\n');
  assert.equal(decodeText(iconv.encode('дурак', 'utf-16le')), 'дурак');
});

test('a workbook or a foreign code page is refused, with the cause and the fix', () => {
  const files: [Buffer, RegExp][] = [
    [Buffer.from('PK\x03\x04\x14\0'), /workbook.*UTF-8/],
    [Buffer.from('\x89PNG\r\n\x1a\n\0\0\0\r\x01', 'latin1'), /UTF-8/],
    [iconv.encode('дурак\nидиот\n', 'windows-1251'), /code page.*UTF-8/],
    [iconv.encode('笨蛋\n', 'gbk'), /code page/],
  ];
  for (const [bytes, message] of files) {
    assert.throws(() => readWordList(bytes), UnreadableFile);
    assert.throws(() => readWordList(bytes), message);
  }
});

test('one word a line, with any line ending, and commas kept in phrases', () => {
  assert.deepEqual(patterns('darn\r\n\r\n well,  heck \rc++\n"a, b"'), ['darn', 'well, heck', 'c++', 'a, b']);
  assert.deepEqual(patterns('```text\ndarn\n```\n'), ['darn']);
});

test('CSV is read with any delimiter, with or without a header', () => {
  for (const text of [
    'darn,block,exact,d',
    'darn; Block; EXACT; d',
    'sep=;\nMatch;Word;Action;Replacement\nexact;darn;block;d',
  ]) {
    const rules = read(text).rules.map(({ line, ...rule }) => rule);
    assert.deepEqual(rules, [{ pattern: 'darn', action: 'block', match: 'exact', replacement: 'd' }]);
  }
});

test('a line break inside a quoted cell does not start a new rule', () => {
  assert.deepEqual(patterns('"cheap\npills",block\ndarn,flag'), ['cheap pills', 'darn']);
});

test('each skipped line is named with its reason', () => {
  const { rules, skipped } = read('pattern,action\ndarn,block\n\nDARN,hold\n*,flag\nheck,ban\n"open,flag\nlast,flag');
  assert.deepEqual(
    rules.map((rule) => rule.line),
    [2, 8],
  );
  assert.deepEqual(
    skipped.map(({ line }) => line),
    [4, 5, 6, 7],
  );
  assert.match(
    skipped.map(({ reason }) => ENGLISH.word(reason)).join(' '),
    /repeats line 2.*everything.*“ban”.*quotation mark/,
  );
});

test('cells that a spreadsheet would run are guarded', () => {
  assert.equal(csvLine(['=1+1', "'@x", 'a;=b', 'say "hi"', -3, null]), `'=1+1,''@x,"a;=b","say ""hi""",-3,\r\n`);
});

test('an export imports back unchanged', () => {
  const unit = fc.constantFrom(...`aé笨 ,;|"'=+-@*#`, 'pattern', 'action', 'block', 'sep=');
  const text = fc.string({ unit, minLength: 1, maxLength: 4 });
  const rule = fc.record(
    {
      pattern: text.map(cleanPattern),
      action: fc.constantFrom(...RULE_ACTIONS),
      match: fc.constantFrom(...MATCH_MODES),
      replacement: fc.option(text),
    },
    { noNullPrototype: true },
  );
  const lists = fc.uniqueArray(
    rule.filter((each) => !ruleProblem(each)),
    { selector: (each) => ruleKey(each.pattern) },
  );
  const property = fc.property(lists, (rules) => {
    const numbered = rules.map((each, at) => ({ ...each, line: at + 2 }));
    assert.deepEqual(read(writeWordList(rules)), { rules: numbered, skipped: [] });
  });
  fc.assert(property, { seed: 7, numRuns: 300 });
});
