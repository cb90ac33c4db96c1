import assert from 'node:assert/strict';
import { beforeEach, describe, test } from 'node:test';
import { eventually } from '../support/client.ts';
import { PASSWORD, useForum } from '../support/forum.ts';

describe('banned words', () => {
  const site = useForum();
  const rule = (pattern, more = {}) => site.admin.api('POST', '/mod/words', { pattern, ...more });

  beforeEach(async () => {
    for (const { id } of await site.admin.all('/mod/words')) await site.admin.api('DELETE', `/mod/words/${id}`);
  });

  test('a rule masks old posts everywhere at once, and removing it gives the words back', async () => {
    const [author, reader] = [await site.member(), await site.member()];
    const topic = await author.startTopic(site.general, 'Darn slugs', 'Those d**a**rn slugs', { tags: ['darn'] });
    const paths = [
      '/',
      `/t/${topic.id}/darn-slugs`,
      `/u/${author.name}`,
      '/tags',
      '/search?q=slugs',
      '/feed.atom',
      '/sitemap.xml',
      '/api/v1/topics',
    ];
    // Twice, since a cache keeps a value only when it is offered again.
    for (const path of [...paths, ...paths]) assert.match((await site.guest().get(path)).html, /darn/i, path);

    const added = await (await site.admin.get('/mod/words')).submit('Add rule', { pattern: 'darn' });
    for (const path of paths) assert.doesNotMatch((await site.guest().get(path)).html, /darn/i, path);
    assert.match((await reader.get(`/t/${topic.id}`)).text, /XXXX slugs.*Those XXXX slugs/);
    assert.match((await reader.get(`/p/${topic.firstPostId}/reply?quote=1`)).value('body'), /^> Those .*XXXX.* slugs/);
    assert.equal((await author.get(`/p/${topic.firstPostId}/edit`)).value('title'), 'Darn slugs');
    assert.match((await site.admin.get('/mod/topics')).text, /Darn slugs/);

    await added.submit('Remove darn');
    assert.match((await site.guest().get(`/t/${topic.id}`)).text, /Darn slugs/);
  });

  test('the reason on a placeholder is masked too', async () => {
    const topic = await site.admin.startTopic(site.general);
    const post = await (await site.member()).reply(topic);
    await site.admin.reply(topic, 'An answer', post.id);
    await site.admin.act('/post-deletions', { filter: { ids: [post.id] }, reason: 'Said darn' });
    await rule('darn');
    assert.deepEqual((await site.guest().get(`/t/${topic.id}`)).texts('.removed'), [
      'Removed by a moderator: Said XXXX',
    ]);
  });

  test('block refuses posts, titles and edits, naming the word and keeping the text', async () => {
    const member = await site.member();
    const topic = await member.startTopic(site.general);
    await rule('cheap pills', { action: 'block' });
    const page = await (await member.get(`/t/${topic.id}`)).submit('Post reply', { body: 'Buy ch3ap pills' });
    assert.match(page.notice, /“ch3ap pills” is not allowed/);
    assert.equal(page.value('body'), 'Buy ch3ap pills');
    for (const edit of [
      { body: 'cheap pills' },
      { body: 'fine', title: 'Cheap pills' },
      { body: 'fine', tags: ['cheap pills'] },
    ]) {
      assert.equal((await member.call('PATCH', `/posts/${topic.firstPostId}`, edit)).status, 422, JSON.stringify(edit));
    }
  });

  test('a name that matches any rule but allow cannot be registered', async () => {
    await Promise.all([rule('heck*', { action: 'flag' }), rule('heckler', { action: 'allow' })]);
    const register = (name) =>
      site.guest().post('/register', { name, email: `${name}@example.org`, password: PASSWORD });
    assert.deepEqual([(await register('h3cking')).status, (await register('heckler')).status], [422, 200]);
  });

  test('a rule that would match everything, or repeats another, is refused', async () => {
    await rule('darn');
    for (const pattern of ['*', '* *', ' ', 'DARN'])
      assert.equal((await site.admin.call('POST', '/mod/words', { pattern })).status, 422, pattern);
  });

  test('a trial shows the words that would be hit, and one click allows an innocent one', async () => {
    const topic = await site.admin.startTopic(site.general, 'Tools', 'A morning spent hoeing');
    await site.admin.reply(topic, 'Hoeing and more hoeing, with two hoes');
    const trial = await (await site.admin.get('/mod/words')).submit('Try on existing posts', { pattern: 'hoe*' });
    assert.match(trial.text, /would change 2 of the newest \d+ posts/);
    assert.deepEqual(trial.texts('[aria-label^=Words] td:nth-child(-n+2)'), ['hoeing', '2', 'hoes', '1']);
    const narrowed = await trial.submit('Allow hoeing');
    assert.deepEqual(narrowed.texts('[aria-label^=Words] td:first-child'), ['hoes']);
    assert.match((await site.guest().get(`/t/${topic.id}`)).text, /two hoes/);

    const check = await site.admin.post('/mod/words/checks', { pattern: 'hoe*' });
    await eventually(
      async () => /would match 1 of all/.test((await site.admin.get(check.path)).text),
      'the whole history',
    );
    const tested = await (await narrowed.submit('Add rule')).submit('Test', { sample: 'h0es, hoeing' });
    assert.deepEqual(tested.texts('#test .diff, #test li'), ['XXXX, hoeing', 'h0es fired the rule hoe* Censor']);
  });

  test('a list from Notepad is previewed, imported with its skipped lines named, and exported to import unchanged', async () => {
    const file = new Blob([Buffer.from('\ufeffдурак\r\n\r\n=cmd\r\n*\r\nДУРАК\r\n', 'utf16le')]);
    const preview = await (await site.admin.get('/mod/words/import')).submit('Preview', { file });
    assert.equal((await site.admin.api('GET', '/mod/words')).total, 0);
    const done = await preview.submit('Add 2 rules');
    assert.match(done.text, /Added 2 rules, skipped 2 lines/);
    assert.deepEqual(done.texts('td:first-child'), ['4', '5']);
    assert.deepEqual((await site.admin.get('/mod/words?q=ДУР')).texts('td code'), ['дурак']);

    const { html } = await site.admin.get('/mod/words/export');
    assert.match(html, /^'=cmd,censor/m);
    assert.match(
      (await (await site.admin.get('/mod/words/import')).submit('Preview', { file: new Blob([html]) })).text,
      /0 new rules/,
    );
  });

  test('the starter list goes through the same preview', async () => {
    await site.admin.startTopic(site.general, 'Hens', 'The cock crows, sh*t');
    const preview = await (await site.admin.get('/mod/words')).click('preview an English starter list');
    assert.ok(preview.texts('td:first-child').includes('cock'));
    assert.deepEqual(preview.texts('td button'), ['Allow']);
    assert.match(preview.text, /The starter list censors/);
    assert.ok(preview.texts('details:last-of-type code').includes('scunthorpe*'));
    assert.ok(!preview.texts('details:first-of-type code').includes('scunthorpe*'));
    const allowed = await preview.submit('Allow cock');
    assert.ok(!allowed.texts('td:first-child').includes('cock'));
    assert.deepEqual(
      (await site.admin.all('/mod/words')).map((each) => each.action),
      ['allow'],
    );
    assert.match((await allowed.submit(/^Add \d+ rules/)).text, /Added \d+ rules, skipped 1 line/);
    const tested = await (await site.admin.get('/mod/words')).submit('Test', { sample: 'a cock, a b*tch, Scunthorpe' });
    assert.deepEqual(tested.texts('.diff'), ['a cock, a XXXX, Scunthorpe']);
  });
});
