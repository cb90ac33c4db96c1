import assert from 'node:assert/strict';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { after, before, describe, it } from 'node:test';
import { readConfig } from '../../config/environment.ts';
import { complaint, FOLKMOOT } from '../support/cli.ts';
import { freshDatabase } from '../support/database.ts';
import { freePort } from '../support/ports.ts';

describe('a start that cannot succeed ends with one sentence', () => {
  /** Holds a port, and says nothing to those who connect. */
  const silent = createServer((socket) => socket.on('error', () => {}).resume());
  let database: Awaited<ReturnType<typeof freshDatabase>>;
  before(async () => {
    database = await freshDatabase();
    await once(silent.listen(0, '127.0.0.1'), 'listening');
  });
  after(() => Promise.all([silent.close(), database.drop()]));

  it('names a bad setting', async () => {
    const sentence = await complaint(['serve'], { DATABASE_URL: database.url, PORT: 'eighty' });
    assert.equal(sentence, 'Set PORT to a whole number from 1 to 65535, not "eighty".');
  });

  it('has such a sentence for each setting', () => {
    const bad = {
      DATABASE_URL: 'postgres://127.0.0.1/forum',
      HOST: 'two words',
      PUBLIC_URL: 'example.org/forum',
      TRUST_PROXY: 'true',
      SMTP_URL: 'mail.example.org',
      RATE_LIMITS: 'maybe',
      LOG_LEVEL: 'loud',
    };
    for (const [name, value] of Object.entries(bad))
      assert.throws(() => readConfig({ [name]: value }), { message: new RegExp(`^Set ${name} to .+\\.$`) });
  });

  it('names --workers when it is not a count', async () => {
    assert.match(await complaint(['serve', '--workers=0'], { DATABASE_URL: database.url }), /^Set --workers to /);
  });

  for (const workers of [1, 2]) {
    it(`names a taken port, with --workers ${workers}`, async () => {
      const { port } = silent.address();
      const sentence = await complaint(['serve', `--workers=${workers}`], { DATABASE_URL: database.url, PORT: port });
      assert.equal(sentence, `Port ${port} is in use: stop what is using it, or set PORT to another.`);
    });
  }

  const unreachable = { 'refuses connections': freePort, 'never answers': () => silent.address().port };
  for (const [fault, portOf] of Object.entries(unreachable)) {
    it(`names a database server that ${fault}, without its password`, async () => {
      const place = `127.0.0.1:${await portOf()}/forum`;
      const sentence = await complaint(['serve'], { DATABASE_URL: `mysql://fennel:sesame@${place}` });
      assert.ok(sentence.startsWith(`Cannot use the database at ${place} `), sentence);
      assert.doesNotMatch(sentence, /sesame/);
    });
  }

  it('names a SQLite file that cannot be made', async () => {
    const beneathAFile = `${FOLKMOOT[1]}/forum.db`;
    assert.match(await complaint(['serve'], { DATABASE_URL: `sqlite:${beneathAFile}` }), /^Cannot open .*forum\.db/);
  });
});
