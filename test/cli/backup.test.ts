import assert from 'node:assert/strict';
import { readFile } from 'node:fs/promises';
import { describe, test } from 'node:test';
import { complaint, folkmoot } from '../support/cli.ts';
import { freshSqlite } from '../support/database.ts';
import { useForum } from '../support/forum.ts';

describe('folkmoot backup', () => {
  const site = useForum();

  test('a mistyped database does not replace a good backup', async (t) => {
    const mistyped = await freshSqlite();
    t.after(mistyped.drop);
    const file = `${mistyped.url.slice('sqlite:'.length)}.backup`;
    assert.match(await folkmoot(['backup', file], site.env), /with 1 member\./);
    const good = await readFile(file);
    assert.match(await complaint(['backup', file], { DATABASE_URL: mistyped.url }), /has no members/);
    assert.deepEqual(await readFile(file), good);
  });
});
