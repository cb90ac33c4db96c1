import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { load } from 'cheerio';
import { animation, sendImage } from '../security/pictures.ts';
import { useForum } from '../support/forum.ts';

describe('what a post can hold', () => {
  const site = useForum((port) => ({ PUBLIC_URL: `http://127.0.0.1:${port}/forum` }));
  const shown = async (body: string) => {
    const { firstPostId } = await site.admin.startTopic(site.general, 'A topic', body);
    return load((await site.guest().api('GET', `/posts/${firstPostId}`)).html);
  };
  const valuesOf = ($, selector: string, name: string) =>
    $(selector)
      .toArray()
      .map((each) => each.attribs[name]);
  const rule = (pattern: string, action: string) => site.admin.api('POST', '/mod/words', { pattern, action });

  test('code is coloured if it names a known language, and reads as it was typed', async () => {
    const code = `if (a < 1) return '<b>&amp;'; // :smile: www.example.org\n`;
    const $ = await shown(
      ['JS', '', 'klingon', 'constructor'].map((name) => `\`\`\`${name}\n${code}\`\`\``).join('\n'),
    );
    const blocks = $('pre').toArray();
    assert.deepEqual(
      blocks.map((block) => $(block).text()),
      Array(4).fill(code),
    );
    assert.deepEqual(
      blocks.map((block) => $(block).find('span').length),
      [5, 0, 0, 0],
    );
    assert.deepEqual([$('.hljs-string').text(), $('[style], a, b').length], ["'<b>&amp;'", 0]);
  });

  test('colours do not part a censored word', async () => {
    await rule('new turnip', 'censor');
    const $ = await shown('```js\nlet a = new turnip();\n```');
    assert.deepEqual([/turnip/.test($.html()), $('.hljs-keyword').text()], [false, 'let']);
  });

  test('www. addresses are links', async () => {
    const cases = {
      'www.example.org/page': ['http://www.example.org/page'],
      'See WWW.example.org, or (www.example.org/a_(b)).': ['http://WWW.example.org', 'http://www.example.org/a_(b)'],
      '**www.a.org/b** _www.c.org_ _www.d.org/e_': ['http://www.a.org/b', 'http://www.c.org', 'http://www.d.org/e'],
      '请看www.a.org/__init__/:x:/b，谢谢': ['http://www.a.org/__init__/:x:/b'],
      '[www.a.org](https://b.org) https://www.c.org me@www.d.org': [
        'https://b.org',
        'https://www.c.org',
        'mailto:me@www.d.org',
      ],
      'awww.so.cute /var/www.old.bak www.alone www. `www.a.org` example.org': [],
    };
    for (const [body, links] of Object.entries(cases))
      assert.deepEqual(valuesOf(await shown(body), 'a', 'href'), links);
  });

  test('rules and the hold on links see a www. address', async () => {
    await rule('spam.example', 'block');
    const newcomer = await site.member('sprout', 'newcomer');
    const start = (body: string) => newcomer.call('POST', '/topics', { categoryId: site.general, title: 'Hi', body });
    assert.equal((await start('www.a.org/?to=%73pam%2Eexample')).status, 422);
    await site.settings({ holdNewMembers: 'links' });
    const stateOf = async (body: string) =>
      (await newcomer.api('GET', `/posts/${(await start(body)).body.firstPostId}`)).state;
    assert.deepEqual(
      [await stateOf('See www.example.org'), await stateOf('See example.org')],
      ['waiting', 'published'],
    );
  });

  test('emoji names become their characters, and other colons are left alone', async () => {
    assert.equal((await shown('Done :tada:')).text(), 'Done 🎉\n');
    assert.equal((await shown(':+1::white_check_mark: **:pear:**')).text(), '👍✅ 🍐\n');
    const kept = ':) :-( 8:100:5 at 12:30:45 a::b::c list[:-1:] :no_such: :constructor: x:x:x';
    assert.equal((await shown(`${kept} \`:tada:\` \\:tada:`)).text(), `${kept} :tada: :tada:\n`);
    await rule('🖕', 'censor');
    assert.doesNotMatch((await shown('So :middle_finger:')).text(), /🖕|finger/);
  });

  test('members are offered emoji by the start of a name', async () => {
    const offered = async (q: string) => JSON.parse((await site.admin.get(`/emoji?q=${encodeURIComponent(q)}`)).html);
    const [common, some] = [await offered(''), await offered('SM')];
    assert.deepEqual([common.length, common.every(({ emoji }) => emoji)], [24, true]);
    assert.deepEqual([some.length, some[0]], [8, { name: 'smile', emoji: '😄' }]);
    assert.ok((await offered('check')).some(({ name }) => name === 'white_check_mark'));
    assert.deepEqual(await offered('__proto__'), []);
  });

  test('emphasis may end at Chinese punctuation', async () => {
    assert.equal((await shown('**注意：**请先备份'))('strong').text(), '注意：');
  });

  test('each heading of a page has an id of its own, and a link to it', async () => {
    const body = '[Up](#fees)\n\n# Fees\n# Fees 2\n# Fees\n## *Größe* & `x`\n# main\n# p1\n# ?';
    await site.admin.post('/mod/pages/new', { title: 'Rules', slug: 'rules', body });
    const { $ } = await site.guest().get('/pages/rules');
    const ids = ['fees', 'fees-2', 'fees-3', 'größe-x', 'main', 'p1', '-'].map((slug) => `section-${slug}`);
    assert.deepEqual(valuesOf($, '.prose :is(h2, h3)', 'id'), ids);
    assert.deepEqual(
      valuesOf($, '.prose a', 'href').map(decodeURI),
      [ids[0], ...ids].map((id) => `#${id}`),
    );
    assert.equal((await shown('# Fees'))('[id], a').length, 0);
  });

  test('every address in a feed is absolute', async () => {
    const { url } = await (await sendImage(site.admin, await animation('gif'))).json();
    const links =
      '[a](/tags) [b](#p1) [c](../2?a=1&b=2) [d](//example.org/x) [e](?page=2 " href=") [f](mailto:a@b.org)';
    const topic = await site.admin.startTopic(site.general, 'Links', `${links} @quince ![](${url}) \`<a href="/x">\``);
    const page = `${site.url}/t/${topic.id}/links`;
    for (const path of ['/feed.atom', `/c/${site.general}/feed.atom`, `/t/${topic.id}/feed.atom`]) {
      const $ = load(
        load((await site.guest().get(path)).html, { xml: true })('content')
          .first()
          .text(),
      );
      assert.deepEqual(valuesOf($, 'a', 'href'), [
        ...[`${site.url}/tags`, `${page}#p1`, `${site.url}/t/2?a=1&b=2`, 'http://example.org/x', `${page}?page=2`],
        ...['mailto:a@b.org', `${site.url}/u/~${site.admin.id}`, site.url + url],
      ]);
      assert.deepEqual(
        [$('img').attr('src'), $('source').attr('srcset'), $('code').text()],
        [site.url + url, `${site.url}${url}?still=1`, '<a href="/x">'],
      );
    }
  });

  test('an empty feed is as old as the forum', async () => {
    const feed = await site.guest().get(`/c/${await site.category()}/feed.atom`);
    const [founded] = await site.db('members').where({ id: site.admin.id }).pluck('created_at');
    assert.equal(Date.parse(load(feed.html, { xml: true })('updated').text()), founded);
  });

  // Last, since it uses up the process's time for colours.
  test('code that is made to be slow is shown plain, and soon', async () => {
    const block = (n: number) => `\`\`\`csharp\n${n} ${'a '.repeat(4000)}${'a'.repeat(8000)}\n\`\`\`\n`;
    const started = performance.now();
    for (let n = 0; n < 12; n++) {
      const $ = await shown(block(n) + block(n + 20) + block(n + 40));
      assert.deepEqual([$('pre').length, $('span').length], [3, 0]);
    }
    assert.ok(performance.now() - started < 8000);
  });
});
