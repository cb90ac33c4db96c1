import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { parse, TYPE } from '@formatjs/icu-messageformat-parser';
import { printAST } from '@formatjs/icu-messageformat-parser/printer.js';
import { guest } from '../../src/forum/access/actor.ts';
import { readThread } from '../../src/forum/reading/thread.ts';
import { ENGLISH, languageOf } from '../../src/text/messages/language.ts';
import { Message } from '../../src/text/messages/message.ts';
import { wordAll } from '../../src/text/messages/word-all.ts';
import { renderPage } from '../../src/web/views/posts.ts';
import { useForum } from '../support/forum.ts';
import { populate } from '../support/populated.ts';
import { useSmtp } from '../support/smtp.ts';

/** The same letters in full width, so that whatever did not come through the catalog stands out as ASCII. */
const wide = (text) => text.replace(/[a-z]/gi, (letter) => String.fromCodePoint(letter.codePointAt(0) + 0xfee0));

function widened(elements) {
  for (const element of elements) {
    if (element.type === TYPE.literal) element.value = wide(element.value);
    widened(element.children ?? Object.values(element.options ?? {}).flatMap((option) => option.value));
  }
  return elements;
}

const catalog = Object.entries(ENGLISH.catalog).map(([key, text]) => [key, printAST(widened(parse(text)))]);
const language = languageOf('en-XA', Object.fromEntries(catalog));

describe('a forum in another language', () => {
  const smtp = useSmtp();
  const site = useForum(() => ({ SMTP_URL: smtp.url }), { language });
  const wordsIn = (text) => text.toLowerCase().match(/[a-z]{2,}/g) ?? [];

  /** Those words of `text` that no member wrote. */
  async function englishIn(text) {
    const written = {
      members: ['name', 'email'],
      categories: ['name'],
      topics: ['title'],
      posts: ['body'],
      revisions: ['body'],
      polls: ['wording'],
      conversations: ['title'],
      private_messages: ['body'],
      taggings: ['tag'],
      actions: ['reason'],
      appeals: ['body'],
      pages: ['title'],
      roles: ['name'],
      word_rules: ['pattern'],
      sessions: ['device'],
      invitations: ['note'],
    };
    const known = new Set(['folkmoot', 'utc', 'xxxx']);
    const rows = [await site.db('reviews').whereIn('kind', ['report', 'contact']).select('note')];
    for (const [table, columns] of Object.entries(written)) rows.push(await site.db(table).select(columns));
    for (const word of wordsIn(rows.flat().flatMap(Object.values).join(' '))) known.add(word);
    return [...new Set(wordsIn(text))].filter((word) => !known.has(word) && !word.startsWith('unbroken'));
  }

  test('shows no English on any kind of page', async () => {
    const readers = { guest: site.guest(), member: await site.member(), admin: site.admin };
    const paths = await populate(site, readers.member);
    const leaks = {};
    for (const [who, reader] of Object.entries(readers)) {
      for (const path of paths[who]) {
        const { $ } = await reader.get(path);
        assert.equal($('html').attr('lang'), 'en-XA');
        $('code, #fileTypes, #timeZone option[value!=""]').remove();
        $('*').prepend(' ').append(' ');
        const labels = ['aria-label', 'title', 'placeholder'].flatMap((name) =>
          $(`[${name}]`)
            .toArray()
            .map((each) => each.attribs[name]),
        );
        const english = await englishIn(`${$('html').text()} ${labels.join(' ')}`);
        if (english.length > 0) leaks[`${who} ${path}`] = english;
      }
    }
    assert.deepEqual(leaks, {});
  });

  test('words refusals and what a change did, in pages and in the API', async () => {
    const refused = await site.admin.post('/new', { categoryId: site.general, title: '', body: 'Beans' });
    assert.deepEqual(refused.texts('.error'), [wide('Enter the title.')]);
    assert.equal((await site.admin.post('/unread', { _once: 'a' })).notice, wide('Everything is marked as read.'));
    const { body } = await site.admin.call('POST', '/topics', {
      categoryId: site.general,
      title: 'x'.repeat(1000),
      body: 'y',
    });
    assert.deepEqual(body.errors, [
      { field: 'title', message: wide('The title has 1,000 characters; the limit is 255.') },
    ]);
  });

  test('stores the facts of a suspension, and words them in the log, the notice and the mail', async () => {
    const member = await site.member();
    const action = await site.admin.act(`/members/${member.id}/suspension`, { reason: 'Weeds', days: 3 });
    assert.equal(action.summary, wide('Suspended a member for 3 days'));
    assert.equal((await site.db('actions').where({ id: action.id }).first()).details, '{"days":3}');
    assert.ok((await member.get(`/notices/${action.id}`)).texts('dd').includes(wide('for 3 days')));
    const mail = await smtp.next(member.email);
    assert.equal(mail.subject, `[Folkmoot] ${wide('Your account was suspended')}`);
    assert.deepEqual(await englishIn(mail.text.replace(/http\S+/g, '')), []);
  });

  test('never hands what was cached for one language to a reader of another', async () => {
    const { id } = await site.admin.startTopic(site.general, 'Yields', '|a|\n|-|\n|b|');
    const [reader, topic] = [guest(await site.forum.site()), await site.db('topics').where({ id }).first()];
    const shownTo = async (actor) => {
      const angle = { view: 'tree' };
      const stretch = await readThread(site.db, actor, topic, angle, 1);
      return String(renderPage(actor, { topic, angle, stretch, reading: null, marks: new Map(), polls: [] })[0].bytes);
    };
    const member = { ...reader, member: await site.db('members').where({ id: site.admin.id }).first() };
    for (let use = 0; use < 4; use++)
      assert.match(await shownTo(member), new RegExp(`${wide('Opening post')}.*${wide('Table')}`, 's'));
    assert.match(await shownTo({ ...member, language: ENGLISH }), /Opening post.*"Table"/s);
  });

  test('gives each script its messages, and the address of a script changes with them', async () => {
    const { $ } = await site.admin.get('/new');
    const script = await site.admin.get($('html').attr('data-composer'));
    assert.match(script.response.headers.get('cache-control'), /immutable/);
    const messages = JSON.parse(/^const MESSAGES=(.*?"});/.exec(script.html)[1]);
    assert.equal(messages['script.uploading'], `${wide('Uploading')} {name}…`);
    assert.equal(messages['script.selected'], undefined);
  });
});

test('wording data leaves it as it was for the next reader, and copies only what has a message', () => {
  const data = { posts: [{ note: new Message('post.waiting') }, { note: null }], topic: { id: 1 } };
  assert.equal(wordAll(language, data).posts[0].note, wide('Waiting for approval'));
  const worded = wordAll(ENGLISH, data);
  assert.equal(worded.posts[0].note, 'Waiting for approval');
  assert.equal(worded.topic, data.topic);
  assert.equal(worded.posts[1], data.posts[1]);
});
