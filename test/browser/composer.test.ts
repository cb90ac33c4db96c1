import assert from 'node:assert/strict';
import { after, before, describe, test } from 'node:test';
import sharp from 'sharp';
import { launchChromium, pageFor } from '../support/browser.ts';
import { eventually } from '../support/client.ts';
import { PASSWORD, useForum } from '../support/forum.ts';

describe('the composer', () => {
  after(() => browser.close());
  const site = useForum();
  let browser;
  before(async () => {
    browser = await launchChromium();
  });

  /** A member's page of a new topic, and the form that answers its one reply. */
  async function thread() {
    const topic = await site.admin.startTopic(site.general);
    const post = await site.admin.reply(topic, 'A sheet of clear roofing');
    const member = await site.member();
    const page = await pageFor(browser, site.url, member);
    const requested = [];
    page.on('request', (request) => requested.push(request.url()));
    await page.goto(`${site.url}/t/${topic.id}`);
    const article = page.locator(`#p${post.id}`);
    const openForm = async () => {
      await article.getByRole('link', { name: 'Reply' }).click();
      await article.getByRole('toolbar').waitFor();
    };
    return { page, article, area: article.locator('form textarea'), openForm, requested, topic, post, member };
  }

  const send = async (page) => {
    await page.keyboard.press('Control+Enter');
    await page.getByText('Your reply is posted.').waitFor();
  };
  const drafts = (page) =>
    page.evaluate(() =>
      Object.values(localStorage)
        .map((each) => JSON.parse(each).body)
        .sort(),
    );
  const paste = (area, types, file?) =>
    area.evaluate(
      (element, [types, file]) => {
        const clipboardData = new DataTransfer();
        for (const [type, text] of Object.entries(types)) clipboardData.setData(type, text);
        if (file) clipboardData.items.add(new File(['x'], file));
        return element.dispatchEvent(new ClipboardEvent('paste', { clipboardData, cancelable: true }));
      },
      [types, file],
    );

  test('it loads when wanted, quotes the selection with its author, formats, previews, and sends in place', async () => {
    const { page, article, area, requested, post } = await thread();
    assert.ok(!requested.some((url) => url.includes('composer')));
    await article.locator('.prose p').selectText();
    await page.getByRole('button', { name: 'Quote' }).click();
    await area.waitFor();
    assert.equal(await area.inputValue(), `> [quince ↑](/p/${post.id})\n>\n> A sheet of clear roofing\n\n`);
    await page.keyboard.press('Control+b');
    await page.keyboard.type('Yes');
    await article.getByRole('button', { name: 'Preview' }).click();
    await article.locator('.preview strong', { hasText: 'Yes' }).waitFor();
    await page.locator('.post.card .prose p').selectText();
    await page.getByRole('button', { name: 'Quote' }).last().click();
    await eventually(async () => (await area.inputValue()).includes('> Its opening post.'), 'a second quotation');
    await send(page);
    assert.match(await page.locator('.branch .branch .prose').innerText(), /clear roofing\s+Yes.*opening post/s);
    assert.deepEqual(await drafts(page), []);
    assert.equal(requested.filter((url) => /\/t\/\d+$/.test(url)).length, 1);
  });

  test('each tool marks the selection, and a second time unmarks it', async () => {
    const { article, area, openForm } = await thread();
    await openForm();
    const marked = { Bold: '**peas** ', Italic: '*peas* ', Code: '`peas` ', Quote: '> peas ', List: '- peas ' };
    for (const [name, text] of Object.entries(marked)) {
      await area.fill('peas ');
      await area.selectText();
      for (const expected of [text, 'peas ']) {
        await article.getByRole('button', { name, exact: true }).click();
        assert.equal(await area.inputValue(), expected);
      }
    }
  });

  test('it completes names, with spaces too, and emoji', async () => {
    await Promise.all([site.member('wild garlic'), site.member('wild thyme'), site.member('_pear_')]);
    const { page, article, area, openForm } = await thread();
    await openForm();
    for (const [typed, name] of [
      ['Ask @wild t', 'wild thyme'],
      ['@_pe', '_pear_'],
      [':tad', 'tada'],
    ]) {
      await page.keyboard.type(typed);
      await article.locator('.chosen', { hasText: name }).waitFor();
      await page.keyboard.press('Enter');
    }
    assert.equal(await area.inputValue(), 'Ask @"wild thyme" @"_pear_" 🎉 ');
    await send(page);
    assert.deepEqual(await page.locator('.mention').allInnerTexts(), ['@wild thyme', '@_pear_']);
  });

  test('pasted rich text becomes Markdown, and cells with a picture of them stay text', async () => {
    const { area, openForm } = await thread();
    await openForm();
    const pastes = [
      [
        '<p>A <b>big</b> <a href="https://a.example/x(1)">pear</a></p><script>no</script>',
        'A **big** [pear](https://a.example/x%281%29)',
      ],
      [
        '<b style="font-weight:normal"><span>Only </span><span style="font-weight:700">this</span></b>',
        'Only **this**',
      ],
      ['<table><tr><td>Bed<td>a|b<tr><td>4<td>9</table>', '| Bed | a\\|b |\n| --- | --- |\n| 4 | 9 |', 'image.png'],
      ['<b>See</b> https://a.example/a_b_c', '**See** https://a.example/a_b_c'],
      ['<pre>l1<br>l2</pre>', '```\nl1\nl2\n```'],
      ['<table><tr><td rowspan=2>a<td>b<tr><td>c</table>', '| a | b |\n| --- | --- |\n|  | c |'],
    ];
    for (const [html, markdown, file] of pastes) {
      await area.fill('');
      await paste(area, { 'text/html': html, 'text/plain': 'plain' }, file);
      assert.equal((await area.inputValue()).trim(), markdown);
    }
    assert.equal(await paste(area, { 'text/plain': 'Bed\t4' }, 'image.png'), true, 'left to the browser');
  });

  test('a draft survives a reload, a failed request and a refusal', async () => {
    const { page, article, area, openForm, topic } = await thread();
    await openForm();
    await area.fill('Half a thought');
    await page.reload();
    await article.getByText('Your draft is restored.').waitFor();
    await page.route('**/reply', (route) => route.abort(), { times: 2 });
    await article.getByRole('button', { name: 'Post reply' }).click();
    await article.getByText('could not be reached').waitFor();
    await site.admin.act('/topic-changes', { verb: 'lock', filter: { ids: [topic.id] } });
    await article.getByRole('button', { name: 'Post reply' }).click();
    await article.getByText('This topic is locked').waitFor();
    assert.deepEqual([await area.inputValue(), await drafts(page)], ['Half a thought', ['Half a thought']]);
    await page.reload();
    assert.equal(await page.getByLabel('Your unsent draft').inputValue(), 'Half a thought');
  });

  test('what is typed before the form has come, or while it cannot, ends up in it', async () => {
    const { page, article, openForm } = await thread();
    await page.context().setOffline(true);
    await article.getByRole('link', { name: 'Reply' }).click();
    await page.keyboard.type('I like jam');
    await page.getByText('could not be reached').waitFor();
    await page.context().setOffline(false);
    await openForm();
    await send(page);
    assert.deepEqual(
      [
        await page.locator('.branch .branch .prose').innerText(),
        await page.locator('.like[aria-pressed=true]').count(),
      ],
      ['I like jam', 0],
    );
  });

  test('a reply gets through once after a new sign-in elsewhere, and though the answer is lost', async () => {
    const { page, area, openForm, topic, member } = await thread();
    await openForm();
    await area.fill('Once');
    const again = site.guest();
    await again.signIn(member.name, PASSWORD);
    await page.context().addCookies([{ name: 'folkmoot', value: again.cookies.get('folkmoot'), url: site.url }]);
    await send(page);

    await openForm();
    await area.fill('Only once');
    await page.route('**/reply', (route) => route.fetch().then(() => route.abort()), { times: 1 });
    await page.keyboard.press('Control+Enter');
    await page.locator('.prose', { hasText: 'Only once' }).waitFor();
    assert.equal((await member.api('GET', `/topics/${topic.id}`)).postCount, 4);
  });

  test('a quotation keeps the lines of a mail, the numbers of a list and the cells of a table', async () => {
    const quotations = [
      ['mail', 'One\nTwo\n\nThree', '.plain', 0, '> One\n> Two\n>\n> Three'],
      ['markdown', '1. a\n2. b\n3. c', 'li', 1, '> 2.  b\n> 3.  c'],
      ['markdown', '|a|b|\n|-|-|\n|c|d|', 'td', 0, '> | c | d |\n> | --- | --- |'],
    ];
    for (const [format, body, selector, from, quoted] of quotations) {
      const { page, article, area, openForm, post } = await thread();
      await site.admin.api('PATCH', `/posts/${post.id}`, { body });
      await site.db('posts').where({ id: post.id }).update({ format });
      await page.reload();
      await article.locator(selector).evaluateAll((all, from) => {
        getSelection().setBaseAndExtent(all[from].firstChild, 0, all.at(-1).lastChild, all.at(-1).lastChild.length);
      }, from);
      await openForm();
      assert.equal((await area.inputValue()).split('\n>\n').slice(1).join('\n>\n').trim(), quoted);
    }
  });

  test('a draft whose post is deleted is offered at the end of the topic', async () => {
    const { page, area, openForm, post } = await thread();
    await openForm();
    await area.fill('Worth keeping');
    await site.admin.api('DELETE', `/posts/${post.id}`);
    await page.reload();
    await page.getByRole('button', { name: 'Worth keeping', exact: true }).click();
    await send(page);
    assert.deepEqual([await page.locator('.branch .prose').innerText(), await drafts(page)], ['Worth keeping', []]);
  });

  test('a quotation keeps mentions, and keeps as text what only looks like markup', async () => {
    await Promise.all([site.member('Ann'), site.member('Ann Lee')]);
    const { page, article, openForm, post } = await thread();
    await site.admin.api('PATCH', `/posts/${post.id}`, { body: '@"Ann Lee" \\@Ann \\:tada: \\~\\~x\\~\\~' });
    await page.reload();
    await article.locator('.prose p').selectText();
    await openForm();
    await send(page);
    assert.equal(await page.locator('blockquote p').last().innerHTML(), await article.locator('.prose p').innerHTML());
  });

  test('a second tab, or another category, takes no draft away', async () => {
    const first = await pageFor(browser, site.url, await site.member());
    const write = async (page, categoryId, text) => {
      await page.goto(`${site.url}/new?categoryId=${categoryId}`);
      await page.getByRole('toolbar').waitFor();
      const found = await page.locator('[name=body]').inputValue();
      await page.getByLabel('Title').fill(text);
      await page.locator('[name=body]').fill(text);
      return found;
    };
    const [second, other] = [await first.context().newPage(), await site.category()];
    await write(first, site.general, 'Beans');
    assert.equal(await write(second, site.general, 'Peas'), 'Beans');
    await eventually(async () => String(await drafts(second)) === 'Beans,Peas', 'both drafts');
    await first.reload();
    await first.getByText('Your draft is restored.').waitFor();
    assert.equal(await first.locator('[name=body]').inputValue(), 'Beans');
    await second.close();

    assert.equal(await write(first, other, 'Leeks'), '');
    await first.getByRole('button', { name: 'Peas', exact: true }).click();
    assert.equal(await first.getByLabel('Category').inputValue(), String(site.general));
    await first.getByRole('button', { name: 'Start topic' }).click();
    await eventually(async () => String(await drafts(first).catch(() => '')) === 'Beans,Leeks', 'the sent one to go');
  });

  test('an edit is made in place, and one that was overtaken shows both texts', async () => {
    const { page, openForm } = await thread();
    await openForm();
    await page.keyboard.type('Frist');
    await send(page);
    const own = page.locator('.branch .branch .post');
    const edit = async (text) => {
      await own.getByLabel('More').click();
      await own.getByRole('link', { name: 'Edit' }).click();
      await own.getByRole('toolbar').waitFor();
      await own.locator('textarea').fill(text);
    };
    await edit('First');
    await page.keyboard.press('Control+Enter');
    await own.getByText('edited').waitFor();
    assert.equal(await own.locator('.prose').innerText(), 'First');
    await edit('Mine');
    await site.admin.api('PATCH', `/posts/${(await own.getAttribute('id')).slice(1)}`, { body: 'Theirs' });
    await page.keyboard.press('Control+Enter');
    await page.locator('.diff', { hasText: 'Theirs' }).waitFor();
    assert.equal(await page.locator('textarea').inputValue(), 'Mine');
  });

  test('an image comes by file field, paste or drop, and a false one is refused', async () => {
    const { page, article, area, openForm } = await thread();
    const png = await sharp({ create: { width: 40, height: 30, channels: 3, background: 'red' } })
      .png()
      .toBuffer();
    const images = (count) =>
      eventually(async () => (await area.inputValue()).split('/uploads/').length === count + 1, `${count} images`);
    await openForm();
    await article
      .locator('[name=image]')
      .setInputFiles({ name: 'notes.png', mimeType: 'image/png', buffer: Buffer.from('notes') });
    await article.getByText('not a JPEG').waitFor();
    await article.locator('[name=image]').setInputFiles({ name: 'a.png', mimeType: 'image/png', buffer: png });
    await images(1);
    for (const [index, type] of ['paste', 'drop'].entries()) {
      await area.evaluate(
        (element, [type, bytes]) => {
          const data = new DataTransfer();
          data.items.add(new File([new Uint8Array(bytes)], 'b.png'));
          element.dispatchEvent(
            type === 'paste'
              ? new ClipboardEvent(type, { clipboardData: data })
              : new DragEvent(type, { dataTransfer: data }),
          );
        },
        [type, [...png]],
      );
      await images(index + 2);
    }
    await article.getByRole('button', { name: 'Remove a.png' }).click();
    await send(page);
    const widths = () => page.locator('.prose img').evaluateAll((all) => all.map((image) => image.naturalWidth));
    await eventually(async () => String(await widths()) === '40,40', 'the images to load');
    await page.locator('.prose img').first().click();
    await page.locator('dialog img').waitFor();
    await page.keyboard.press('Escape');
    await page.locator('dialog').waitFor({ state: 'detached' });
  });
});
