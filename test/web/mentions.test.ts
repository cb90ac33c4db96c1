import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { load } from 'cheerio';
import fc from 'fast-check';
import { up as migrate } from '../../migrations/008-referents.ts';
import { findProblems } from '../../src/forum/integrity/check.ts';
import { keyOfName } from '../../src/forum/store/members.ts';
import { cleanName, nameProblem } from '../../src/text/names.ts';
import { upload } from '../security/pictures.ts';
import { eventually } from '../support/client.ts';
import { useForum } from '../support/forum.ts';

/** The ids of the members that some HTML links to. */
const linked = (html: string) =>
  load(html)('a.mention')
    .toArray()
    .map((link) => Number(link.attribs.href.split('/u/~')[1]));
const textOf = (html: string) => load(html).text().trim();

describe('mentions', () => {
  const site = useForum();
  const htmlOf = async (id: number) => (await site.admin.api('GET', `/posts/${id}`)).html;
  const edit = (member, id: number, body: string) => member.api('PATCH', `/posts/${id}`, { body });
  const rename = (member, name: string) => site.admin.act(`/members/${member.id}/name`, { name });
  const erase = async (member) =>
    assert.equal((await site.admin.post(`/mod/members/${member.id}/erase`, { confirmation: 'erase' })).status, 200);
  const preview = async (member, fields) => JSON.parse((await member.post('/preview', fields)).html).html;
  const told = (member, id: number) =>
    site.db('notifications').where({ member_id: member.id, post_id: id }).pluck('kind');
  const write = async (body: string, author = site.admin) => {
    const topic = await author.startTopic(site.general, 'A topic', body);
    return { topic, id: topic.firstPostId };
  };

  test('every name that can be registered is linked and told', async () => {
    const unit = fc.constantFrom(
      ..."a b é ß 7 _ __ - . ' ’ & ; : ! ( ) { } + = $ ^ , 梨 ж ع ी 🍐 👩‍🌾 ❤️ ی‌ر &amp; :smile: www.a.org 's ab.cd".split(
        ' ',
      ),
      ' ',
    );
    const generated = fc.sample(fc.string({ unit, minLength: 1, maxLength: 7 }), { seed: 14, numRuns: 160 });
    const valid = ['_pear_', 'علی‌رضا', '__init__', '.', 'x'.repeat(30), '𠮷'.repeat(30), ...generated]
      .map(cleanName)
      .filter((name) => !nameProblem(name));
    const names = [...new Map(valid.map((name) => [keyOfName(name), name])).values()];
    assert.ok(names.length > 100, `only ${names.length} names`);
    const { topic } = await write('Hello');
    const settings = ['% hi', 'Ask %, please', '**%**', '_thanks %_', '- (%)', '| a |\n| - |\n| % |', '你好% 再见'];
    for (const [at, name] of names.entries()) {
      const member = await site.member(name);
      const forms = [`@"${name}"`, ...(/^[\p{L}\p{M}\p{N}]+$/u.test(name) || at < 3 ? [`@${name}`] : [])];
      for (const form of forms) {
        const body = settings.map((setting) => setting.replace('%', () => form)).join('\n\n');
        const { id, html } = await site.admin.reply(topic, body);
        assert.deepEqual(linked(html), Array(settings.length).fill(member.id), form);
        assert.equal(load(html)('a.mention').first().text(), `@${name}`);
        assert.deepEqual(await told(member, id), ['mention'], form);
      }
    }
  });

  test('what names nobody stays as it was typed, in a preview too, and after someone takes the name', async () => {
    const [member, body] = [await site.member('damson'), '@Override, @types/node, @"no one" and @_x_ for @DAMSON'];
    const { id } = await write(body);
    await site.member('Override');
    await edit(site.admin, id, `${body}!`);
    const draft = await preview(site.admin, { body, postId: id });
    for (const html of [await htmlOf(id), draft]) assert.deepEqual(linked(html), [member.id]);
    assert.equal(textOf(draft), body);
    assert.deepEqual(linked(await preview(member, { body: '@Deprecated @damson' })), [member.id]);
  });

  test('a mention outlasts a rename, through edits, reverts and quotations', async () => {
    const [meant, author] = [await site.member('rowan'), await site.member()];
    const { topic, id } = await write('Ask @rowan', author);
    await rename(meant, 'mountain ash');
    const heir = await site.member('rowan');
    const profile = await (await site.guest().get(`/t/${topic.id}`)).click('@rowan');
    assert.match(profile.$('h1').text(), /mountain ash/);

    await edit(author, id, 'Do ask @Rowan');
    assert.deepEqual([linked(await htmlOf(id)), await told(heir, id)], [[meant.id], []]);
    const form = await site.admin.get(`/p/${id}/reply?quote=1`);
    const body = `${form.value('body')}But @rowan knows`;
    assert.deepEqual(linked((await form.submit('Preview', { body })).$('.preview').html()), [meant.id, heir.id]);
    const reply = await site.admin.reply(topic, body);
    assert.deepEqual([linked(reply.html), await told(meant, reply.id)], [[meant.id, heir.id], []]);
    const elsewhere = await write(`> [They wrote](/p/${id}):\n> Do ask @rowan`);
    assert.deepEqual(linked(await htmlOf(elsewhere.id)), [meant.id]);

    await edit(author, id, 'Never mind');
    await edit(author, id, 'The new @rowan');
    assert.deepEqual(linked(await htmlOf(id)), [heir.id]);
    await author.post(`/p/${id}/revert`, { to: 1 });
    assert.deepEqual([linked(await htmlOf(id)), await told(meant, id)], [[meant.id], ['mention']]);
  });

  test('a quotation learns nothing from a post that its writer cannot read', async () => {
    const [member, outsider] = [await site.member('sloe'), await site.member()];
    const hidden = await site.admin.startTopic(await site.category('Staff', { private: true }), 'About', '@sloe');
    await rename(member, 'blackthorn');
    const body = `> [a](/p/${hidden.firstPostId}) @sloe`;
    assert.deepEqual(linked(await preview(site.admin, { body })), [member.id]);
    assert.deepEqual(linked(await preview(outsider, { body, parentId: hidden.firstPostId })), []);
  });

  test('an edit tells whom it adds, once', async () => {
    const [author, first, added, follower] = await Promise.all([1, 2, 3, 4].map(() => site.member()));
    const { topic } = await write('Hello');
    await site.db('topic_follows').insert({ member_id: follower.id, topic_id: topic.id });
    const { id } = await author.reply(topic, `@${first.name}`);
    assert.deepEqual(await told(follower, id), ['follow']);
    // As housekeeping does a year after it was read.
    await site.db('notifications').where({ member_id: first.id }).delete();
    const body = `@${first.name} @${added.name} @${follower.name}`;
    for (const text of [body, `@${first.name}`, body]) await edit(author, id, text);
    assert.deepEqual(await Promise.all([first, added, follower].map((each) => told(each, id))), [
      [],
      ['mention'],
      ['mention'],
    ]);
  });

  test('a held edit, or an edit of a held post, tells nobody until it is approved', async () => {
    await site.admin.api('POST', '/mod/words', { pattern: 'holdme', action: 'hold' });
    for (const first of ['Hello', 'holdme']) {
      const [author, member] = [await site.member(), await site.member()];
      const { id } = await write(first, author);
      await edit(author, id, `holdme @${member.name}`);
      assert.deepEqual(await told(member, id), []);
      await site.admin.act('/verdicts', { verdict: 'approve', ids: [id] });
      assert.deepEqual([await told(member, id), linked(await htmlOf(id))], [['mention'], [member.id]]);
    }
  });

  test('a name in a waiting edit keeps its meaning when that edit is edited', async () => {
    const [author, meant] = [await site.member(), await site.member('gean')];
    const { id } = await write('Hello', author);
    await edit(author, id, 'holdme @gean');
    await rename(meant, 'wild cherry');
    await site.member('gean');
    assert.deepEqual(
      [linked((await edit(author, id, '@gean')).html), await told(meant, id)],
      [[meant.id], ['mention']],
    );
  });

  test('an erasure leaves no link in cached posts, pages, or what an undo brings back', async () => {
    const [member, author] = [await site.member('bullace'), await site.member()];
    const [shown, edited] = [await write('@bullace'), await write('@bullace', author)];
    const action = await edit(site.admin, edited.id, 'Nothing').then(() =>
      site.db('actions').orderBy('id', 'desc').first(),
    );
    await site.admin.post('/mod/pages/new', { title: 'Team', slug: 'team', body: 'Ask @bullace or @nobody' });
    const links = async (path: string) => linked((await site.guest().get(path)).html);
    const paths = [`/t/${shown.topic.id}`, '/pages/team'];
    for (const path of [...paths, ...paths, ...paths]) assert.deepEqual(await links(path), [member.id]);

    await erase(member);
    await site.member('bullace');
    await site.admin.undo(action);
    await edit(author, edited.id, `${await site.db('posts').where({ id: edited.id }).pluck('body')} again`);
    for (const path of [...paths, `/t/${edited.topic.id}`]) assert.deepEqual(await links(path), [], path);
    assert.equal(textOf(await htmlOf(edited.id)), '@bullace again');
    assert.deepEqual(await site.db('mentions').where({ member_id: member.id }), []);
  });

  test('a page keeps its meaning when it is saved again, and tells nobody', async () => {
    const member = await site.member('warden');
    const page = { title: 'Keys', slug: 'keys', body: 'Ask @warden' };
    await site.admin.post('/mod/pages/new', page);
    await rename(member, 'keeper');
    await site.member('warden');
    const [id] = await site.db('pages').where({ slug: 'keys' }).pluck('id');
    await site.admin.post(`/mod/pages/${id}`, { ...page, body: 'Do ask @warden' });
    const shown = await site.guest().get('/pages/keys');
    assert.deepEqual([linked(shown.html), shown.texts('.prose')], [[member.id], ['Do ask @warden']]);
    assert.deepEqual(await site.db('notifications').where({ member_id: member.id, kind: 'mention' }), []);
  });

  test('texts of the first release get their members and image sizes from a job', async () => {
    const [meant, undone, author] = [await site.member('hazel'), await site.member('alder'), await site.member()];
    const { topic, id } = await write(`@hazel @latecomer ![](${await upload(author)})`, author);
    await site.admin.post('/mod/pages/new', { title: 'Old', slug: 'old', body: '@hazel' });
    await rename(meant, 'cobnut');
    const [heir, mistake] = [await site.member('hazel'), await rename(undone, 'elder')];
    await site.member('latecomer');
    const meanwhile = await author.reply(topic, '@elder @alder @hazel');
    await site.admin.undo(mistake);
    await edit(author, id, `${await site.db('posts').where({ id }).pluck('body')} edited`);
    const [quoting, editedEarly] = [await author.reply(topic, '> @hazel'), await author.reply(topic, '@alder')];
    const worded = await author.reply(topic, 'pear');
    // More than one step takes.
    const many = await Promise.all(Array.from({ length: 55 }, () => site.admin.reply(topic, '@alder')));
    await rename(undone, 'birch');
    await site.member('alder');

    for (const table of ['posts', 'revisions', 'pages']) await site.db(table).update({ referents: null });
    await site.db('mentions').delete();
    // It is in the search index under the word, which `folkmoot check` would find stale.
    await site.db('posts').where({ id: worded.id }).update({ body: ':pear:' });
    assert.deepEqual(linked((await edit(author, editedEarly.id, '@alder!')).html), [undone.id]);
    await site.db('topics').increment('version');
    for (const _ of [1, 2, 3])
      assert.equal((await site.guest().get(`/t/${topic.id}`)).$('.prose img[width]').length, 0);
    assert.match(String(await findProblems(site.db)), /search index is out of date/);
    const payload = JSON.stringify({ after: 0, through: worded.id });
    await site.db('jobs').insert({ kind: 'referents', payload, run_at: 8e15, created_at: 0 });
    assert.deepEqual(await findProblems(site.db), []);
    await site.db('jobs').where({ kind: 'referents' }).delete();
    await migrate(site.db);
    await eventually(async () => !(await site.db('jobs').where({ kind: 'referents' }).first()));

    const page = await site.guest().get(`/t/${topic.id}`);
    assert.deepEqual(
      [id, meanwhile.id, quoting.id].map((each) => linked(page.$(`#p${each} .prose`).first().html())),
      [[meant.id], [undone.id, heir.id], [meant.id]],
    );
    for (const reply of many) assert.deepEqual(linked(await htmlOf(reply.id)), [undone.id]);
    assert.equal(page.$('.prose img').attr('width'), '8');
    assert.deepEqual(linked((await site.guest().get('/pages/old')).html), [meant.id]);
    await erase(meant);
    assert.deepEqual(linked(await htmlOf(id)), []);
  });

  test('a purge leaves nothing of whom a post mentioned', async () => {
    const [member, { topic }] = [await site.member(), await write('Hello')];
    const { id } = await site.admin.reply(topic, `@${member.name}`);
    await member.reply(topic, 'This keeps its place.', id);
    await site.admin.act('/post-deletions', { filter: { ids: [id] } });
    await site.admin.act('/purges', { of: 'posts', ids: [id] });
    assert.deepEqual(await site.db('posts').where({ id }).pluck('referents'), [null]);
    assert.deepEqual(await site.db('mentions').where({ post_id: id }), []);
  });

  test('names that hold spaces are completed', async () => {
    for (const name of ['Ann Lee', 'Ann Lowe', 'Annabel']) await site.member(name);
    const names = async (q: string) => JSON.parse((await site.admin.get(`/names?q=${encodeURIComponent(q)}`)).html);
    assert.deepEqual([await names('ann l'), await names('Ann  Le')], [['Ann Lee', 'Ann Lowe'], ['Ann Lee']]);
  });
});
