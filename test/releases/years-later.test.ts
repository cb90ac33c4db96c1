// An old forum comes back with all its deadlines past, and today's jobs then work on the release's rows.
import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { eventually } from '../support/client.ts';
import { useSmtp } from '../support/smtp.ts';
import { DATABASE, keptReleases } from './kept.ts';

const TWENTY_YEARS_MS = 20 * 365 * 24 * 3_600_000;

for (const release of keptReleases()) {
  describe(`${release.name}, twenty years later`, () => {
    const smtp = useSmtp();

    test('what had an end has ended, and the rest is there', async (t) => {
      const { people, password, ids, suspended, appeal, images } = release.json('facts.json');
      const forum = await release.open(DATABASE, TWENTY_YEARS_MS);
      t.after(forum.close);
      await forum.serve({ SMTP_URL: smtp.url });
      const as = (name: string) => forum.visitor(people[name]);
      const isPurged = async () => {
        const [last] = (await as('quince').api('GET', '/mod/actions?kind=trash.purge')).items;
        return last.actor === null && last.state === 'done';
      };
      await eventually(isPurged, 'the trash to be emptied', 20_000);
      const isOut = async () => (await as('guest').call('GET', `/topics/${ids.scheduled}`)).status === 200;
      await eventually(isOut, 'the scheduled announcement', 20_000);

      const fennel = as('fennel');
      assert.match((await fennel.get('/settings')).path, /^\/login/);
      await fennel.post('/login', { login: 'fennel', password });
      assert.equal((await fennel.get('/settings')).path, '/settings');

      const reply = async (name: string) =>
        (await as(name).call('POST', `/topics/${ids.topic}/posts`, { body: 'Back again.' })).status;
      assert.equal(await reply(suspended.forDays), 201);
      assert.equal(await reply(suspended.forGood), 403);

      await as('quince').act(`/appeals/${appeal.id}/decision`, { grant: true });
      assert.ok((await as('guest').api('GET', `/posts/${appeal.postId}`)).html.includes(appeal.text));
      for (const { path } of images) assert.equal((await as('guest').request(path)).status, 200, path);
      assert.equal(await forum.run(['check']), 'No problems found.\n');
    });
  });
}
