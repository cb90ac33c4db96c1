// What a release offered to programs is still offered. Additions pass.
import assert from 'node:assert/strict';
import { after, before, describe, test } from 'node:test';
import { readConfig } from '../../config/environment.ts';
import { routers } from '../../src/web/app.ts';
import { FOLKMOOT } from '../support/cli.ts';
import { useSmtp } from '../support/smtp.ts';
import { commandsOf, lostFromCommands } from './commands.ts';
import { formsOf, lostFromForms } from './forms.ts';
import { DATABASE, keptReleases } from './kept.ts';
import { lostFromApi } from './openapi.ts';
import { lostRoutes, routesOf } from './routes.ts';

/** Released values other than the default. They are only read: nothing connects to these. */
const VALUES = {
  DATABASE_URL: ['sqlite:a.db', 'sqlite://a.db', 'mysql://u:p@db.example:3306/f', 'mariadb://u:p@db.example/f'],
  HOST: ['0.0.0.0', '::'],
  PORT: ['8080'],
  PUBLIC_URL: ['http://example.org', 'https://example.org/forum'],
  TRUST_PROXY: ['1', '10'],
  SMTP_URL: ['smtp://u:p@mail.example:587', 'smtps://u:p@mail.example:465'],
  MAIL_FROM: ['Allotments <forum@example.org>'],
  RATE_LIMITS: ['off'],
  LOG_LEVEL: ['debug', 'warn', 'error', 'silent'],
};

for (const release of keptReleases()) {
  describe(`the interface of ${release.name}`, () => {
    const [kept, facts] = [release.json('interface.json'), release.json('facts.json')];
    // Some forms are offered only by a forum that sends mail.
    const smtp = useSmtp();
    let forum;

    before(async () => {
      forum = await release.open(DATABASE);
      await forum.serve({ SMTP_URL: smtp.url });
    });
    after(() => forum?.close());

    test('every route is served', () => {
      assert.deepEqual(lostRoutes(kept.routes, routesOf(routers)), []);
    });

    test('the API takes all that it took, and gives all that it gave', async () => {
      const today = await forum.visitor().api('GET', '/openapi.json');
      assert.deepEqual(lostFromApi(release.json('openapi.json.gz'), today), []);
    });

    test('every form has its fields, and requires no more', async () => {
      assert.deepEqual(lostFromForms(kept.forms, await formsOf(FOLKMOOT, forum, facts, kept.visits)), []);
    });

    test('every setting is obeyed', () => {
      for (const name of kept.settings) {
        assert.ok(VALUES[name], `Add values of ${name} above.`);
        for (const value of VALUES[name])
          assert.notDeepEqual(readConfig({ [name]: value }), readConfig({}), `${name}=${value} changes nothing`);
      }
    });

    test('every command has its arguments and flags', async () => {
      assert.deepEqual(lostFromCommands(kept.commands, await commandsOf(FOLKMOOT)), []);
    });

    // Help does not say which flags are required.
    test('commands need no more than they did, and print what a script reads', async () => {
      const run = async (line: string, input = '') => (await forum.run(line.split(' '), input)).trim();
      await run('user create woad --email woad@example.org --password-stdin', facts.password);
      const woad = forum.visitor({ apiToken: await run('token create woad') });
      assert.equal((await woad.api('GET', '/me')).name, 'woad');
      for (const verb of ['reset', 'rescue']) assert.match(await run(`user ${verb} woad`), /^http\S+\/reset\/\S+$/);
      await run('words import -', 'pattern,action,match,replacement\nmildew,censor,normal,dew\n');
      assert.equal(await run('words check', 'Some mildew'), 'Some dew');
    });
  });
}
