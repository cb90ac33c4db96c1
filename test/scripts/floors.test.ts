import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { floorProblems, floorsIn } from '../../scripts/floors.ts';

describe('the check of floors', () => {
  const floors = floorsIn('## Floors\n\nText/ here.\n\n```\ntop/   the top\na/ a/b/   two rooms\nlow/\n```\n');
  const problems = (files) =>
    floorProblems(floors, new Map(Object.entries({ 'top/x.ts': '', 'a/x.ts': '', 'a/b/x.ts': '', ...files })));

  test('imports may go down, stay in their folder, or leave src', () => {
    const source = `import { a } from '../a/b/x.ts'; import './y.ts'; import c from '../../config/root.ts';`;
    assert.deepEqual(problems({ 'top/x.ts': source, 'low/x.ts': `import { z } from 'zod';` }), []);
  });

  test('an import that goes up is named, however it is written', () => {
    const ways = [
      `import type {\n  A,\n} from '../top/x.ts';`,
      `export * from '../top/x.ts';`,
      `import '../top/x.ts';`,
      `const { a } = await import('../top/x.ts');`,
    ];
    for (const source of ways) {
      assert.deepEqual(problems({ 'low/x.ts': source }), [
        'src/low/x.ts imports src/top/x.ts, which is not on a lower floor.',
      ]);
    }
  });

  test('folders on one floor may not import each other', () => {
    assert.deepEqual(problems({ 'low/x.ts': '', 'a/x.ts': `import './b/x.ts';` }), [
      'src/a/x.ts imports src/a/b/x.ts, which is not on a lower floor.',
    ]);
  });

  test('the drawing must have every folder, and no other', () => {
    assert.deepEqual(problems({ 'new/x.ts': '' }), [
      'src/new/ is on no floor: add it to the drawing.',
      'src/low/ has no source files: take it out of the drawing.',
    ]);
  });
});
