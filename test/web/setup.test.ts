import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { PASSWORD, useForum } from '../support/forum.ts';

describe('a first start', () => {
  const site = useForum({}, { bare: true });

  test('the link creates the first admin once, with sample content that one action removes', async () => {
    const link = `/setup/${(await site.forum.site()).setupToken}`;
    const admin = site.guest();
    assert.match((await admin.get('/')).text, /no admin yet/);
    assert.equal((await admin.get('/setup/a-guess')).status, 404);

    const fields = { forumName: 'Allotment Talk', name: 'quince', email: 'quince@example.org', password: PASSWORD };
    const refused = await (await admin.get(link)).submit('Open the forum', { ...fields, password: 'short' });
    assert.equal(refused.value('forumName'), 'Allotment Talk');
    const home = await refused.submit('Open the forum', { password: PASSWORD });
    assert.deepEqual(home.texts('.brand'), ['Allotment Talk']);
    assert.equal(home.texts('.topics .title').length, 4);
    assert.equal((await site.guest().get(link)).status, 404);

    await (await home.click('Console')).submit('Remove sample content');
    const after = await admin.get('/');
    assert.deepEqual(after.texts('.topics .title, .announcements'), []);
    assert.deepEqual(after.texts('.categories .category'), ['General']);
  });
});
