import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { mkdtempSync, readdirSync, readFileSync, rmSync, truncateSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { after, before, describe, test } from 'node:test';
import { promisify } from 'node:util';
import { keepHouse } from '../../src/forum/runtime/housekeeping.ts';
import { CHUNK_BYTES } from '../../src/forum/store/upload-bytes.ts';
import { DAY } from '../../src/forum/time.ts';
import { forumIsIdle } from '../security/idle.ts';
import { upload } from '../security/pictures.ts';
import { freshDatabase } from '../support/database.ts';
import { useForum } from '../support/forum.ts';

const MB = 2 ** 20;
const bytesAt = async (who, url, headers = {}) =>
  Buffer.from(await (await who.request(url, { headers })).arrayBuffer());
const attach = async (who, categoryId, name, bytes) => {
  const file = await who.sendFile(name, bytes);
  return { ...file, topic: await who.startTopic(categoryId, 'Plans', `[The plan](${file.url})`) };
};

describe('files', () => {
  const site = useForum();
  let member;
  before(async () => {
    member = await site.member();
  });

  test('one past MariaDB’s packet limit comes back byte for byte, under its own name', async () => {
    const bytes = randomBytes(20 * MB + 1);
    const { status, url, topic } = await attach(member, site.general, 'План "грядок" 畑.PDF', bytes);
    const response = await site.guest().request(url);
    assert.deepEqual([status, response.headers.get('content-type')], [201, 'application/pdf']);
    assert.equal(
      decodeURIComponent(/filename\*=UTF-8''(.*)/.exec(response.headers.get('content-disposition'))[1]),
      'План "грядок" 畑.PDF',
    );
    assert.ok(bytes.equals(Buffer.from(await response.arrayBuffer())));
    assert.deepEqual((await site.guest().get(`/t/${topic.id}`)).texts('.post .prose'), [
      'The plan (План "грядок" 畑.PDF, 20.1 MB)',
    ]);
  });

  test('any range of it can be had', async () => {
    const bytes = randomBytes(2 * CHUNK_BYTES + 10);
    const { url, key } = await member.sendFile('talk.mp3', bytes);
    const ranges = {
      '0-0': [0, 1],
      [`${CHUNK_BYTES - 1}-${CHUNK_BYTES}`]: [CHUNK_BYTES - 1, CHUNK_BYTES + 1],
      '5-': [5],
      '-7': [-7],
      '-99999999': [0],
      '9-99999999': [9],
    };
    for (const [range, slice] of Object.entries(ranges))
      assert.ok(bytes.subarray(...slice).equals(await bytesAt(member, url, { range: `bytes=${range}` })), range);

    const answer = async (headers, method = 'GET') => {
      const response = await member.request(url, { headers, method });
      await response.arrayBuffer();
      return [response.status, response.headers.get('content-range')];
    };
    assert.deepEqual(await answer({ range: 'bytes=2-4' }, 'HEAD'), [206, `bytes 2-4/${bytes.length}`]);
    assert.deepEqual(await answer({ range: `bytes=${bytes.length}-` }), [416, `bytes */${bytes.length}`]);
    assert.deepEqual(await answer({ range: 'bytes=2-4', 'if-range': '"another"' }), [200, null]);
    assert.deepEqual(await answer({ 'if-none-match': `"${key}"` }), [304, null]);
  });

  test('it is readable exactly while its post is, and a stranger’s link attaches nothing', async () => {
    const { url, topic, key } = await attach(member, site.general, 'notes.txt', 'Sow in May');
    const [other, guest] = [await site.member(), site.guest()];
    const statuses = async () => [(await guest.get(url)).status, (await other.get(url)).status];
    const mirror = await other.startTopic(site.general, 'Mirror', `[Here](${url})`);
    assert.deepEqual((await guest.get(`/t/${mirror.id}`)).texts('.post .prose'), ['Here']);
    assert.deepEqual(await statuses(), [200, 200]);

    const moveTo = await site.category(undefined, { readBy: 'members' });
    await site.admin.act('/topic-changes', { verb: 'move', moveTo, filter: { ids: [topic.id] } });
    assert.deepEqual(await statuses(), [404, 200]);
    assert.equal(String(await bytesAt(guest, url, { authorization: `Bearer ${other.apiToken}` })), 'Sow in May');
    const deletion = await site.admin.act('/topic-deletions', { filter: { ids: [topic.id] } });
    assert.deepEqual(await statuses(), [404, 404]);
    await site.admin.undo(deletion);
    await member.api('PATCH', `/posts/${topic.firstPostId}`, { body: 'Never mind.' });
    assert.deepEqual(await statuses(), [404, 404]);
    assert.equal((await member.get(`/uploads/${key}.webp`)).status, 404);
  });

  test('its whole address attaches it too', async () => {
    const { url } = await member.sendFile('notes.txt', 'Sow in May');
    await member.startTopic(site.general, 'Notes', `See ${site.url}${url}`);
    assert.equal((await site.guest().get(url)).status, 200);
  });

  test('once deleted its post says so, and only moderators keep it, while they need it', async () => {
    const { url, key, topic } = await attach(member, site.general, 'rude.txt', 'Rude');
    const reporter = await site.member();
    const statuses = async () => [
      (await member.get(url)).status,
      (await reporter.get(url)).status,
      (await site.admin.get(url)).status,
    ];
    await reporter.api('POST', `/posts/${topic.firstPostId}/reports`, { reason: 'Rude' });
    for (let view = 0; view < 3; view++) await reporter.get(`/t/${topic.id}`);
    await member.api('DELETE', url);
    assert.deepEqual((await reporter.get(`/t/${topic.id}`)).texts('.post .prose'), ['The plan (rude.txt, deleted)']);
    await keepHouse(site.forum);
    assert.deepEqual(await statuses(), [404, 404, 200]);
    await site.admin.act('/verdicts', { verdict: 'dismiss', ids: [topic.firstPostId] });
    await keepHouse(site.forum);
    await forumIsIdle(site);
    assert.deepEqual(await site.db('uploads').where({ id: key }), []);
  });

  test('without JavaScript it joins the text, and stays there through a refusal', async () => {
    const attachment = new File(['a,b'], 'yields [2026]_例.csv');
    const refused = await (await member.get('/new')).submit('Start topic', { body: 'See', attachment });
    assert.match(refused.notice, /Enter the title/);
    const page = await refused.submit('Start topic', { title: 'Yields' });
    assert.deepEqual(page.texts('.post .prose'), ['See yields [2026]_例.csv (1 KB)']);
    assert.equal(String(await bytesAt(site.guest(), page.$('.attachment').attr('href'))), 'a,b');

    const wrong = await (await member.get('/new')).submit('Start topic', {
      body: 'Run this',
      attachment: new File(['MZ'], 'setup.exe'),
    });
    assert.deepEqual(
      [wrong.value('body'), /cannot be attached/.test(wrong.texts('.error').join())],
      ['Run this', true],
    );
  });

  test('word rules read its name', async () => {
    await site.admin.api('POST', '/mod/words', { pattern: 'casino', action: 'block' });
    assert.match((await member.sendFile('casino.pdf', 'x')).detail, /casino/);
    const { url, topic } = await attach(member, site.general, 'darn.txt', 'x');
    await site.admin.api('POST', '/mod/words', { pattern: 'darn' });
    assert.match((await site.guest().get(url)).response.headers.get('content-disposition'), /XXXX\.txt/);
    assert.doesNotMatch((await site.guest().get(`/t/${topic.id}`)).html, /darn/);
  });

  test('the limit and the quota hold with or without a length, and deleting makes room', async () => {
    await (await site.admin.get('/mod/settings')).submit('Save settings', {
      fileMegabytes: 1,
      quotaMegabytes: 2,
      fileTypes: '*.ZIP, .html; svg js',
    });
    const who = await site.member();
    const streamed = (size) => Readable.toWeb(Readable.from([randomBytes(size)]));
    for (const body of [randomBytes(MB + 1), streamed(3 * MB)])
      assert.match((await who.sendFile('a.zip', body)).detail, /larger than 1 MB/);
    assert.match((await who.sendFile('a.zip', '')).detail, /empty/);
    assert.match((await who.sendFile('a.pdf', 'x')).detail, /These can: zip, html/);

    const sent = await Promise.all([1, 2, 3, 4].map(() => who.sendFile('a.zip', streamed(MB))));
    assert.deepEqual(sent.map(({ status }) => status).sort(), [201, 201, 413, 413]);
    await (await (await who.get('/settings/files')).click('Delete…')).submit('Delete');
    assert.equal((await who.sendFile('a.zip', randomBytes(MB))).status, 201);
    await forumIsIdle(site);
    assert.deepEqual(await site.db('uploads').where({ member_id: who.id }).pluck('purpose'), ['file', 'file']);
  });

  test('nothing is served as a page or a script, whatever admins allow', async () => {
    const who = await site.member();
    for (const name of ['a.html', 'a.svg', 'a.js', '../a\r\nX: y.html']) {
      const { headers } = await who.request((await who.sendFile(name, '<script>alert(1)</script>')).url);
      assert.equal(headers.get('content-type'), 'application/octet-stream');
      assert.match(headers.get('content-disposition'), /^attachment; filename=/);
      assert.match(headers.get('content-security-policy'), /^sandbox/);
    }
  });
});

describe('where uploads are kept', () => {
  const root = mkdtempSync(join(tmpdir(), 'folkmoot-files-'));
  const FILES_DIR = join(root, 'kept');
  const site = useForum({ FILES_DIR });
  const bytes = randomBytes(CHUNK_BYTES + 5);
  const filesIn = (folder) =>
    readdirSync(folder, { recursive: true, withFileTypes: true }).filter((each) => each.isFile());
  const folkmoot = (args, env = {}) =>
    promisify(execFile)(process.execPath, ['dist/folkmoot.js', ...args], {
      env: { ...process.env, ...site.env, ...env },
    });
  const places = async () => [filesIn(FILES_DIR).length, (await site.db('upload_chunks').select('position')).length];
  let member;
  let file;
  let image;
  let picture;

  before(async () => {
    member = await site.member();
    file = await attach(member, site.general, 'plan.pdf', bytes);
    image = await upload(member);
    picture = await bytesAt(member, image);
    await forumIsIdle(site);
    await member.reply(file.topic, `![Beans](${image})`);
  });
  after(() => rmSync(root, { recursive: true }));

  test('files and images go to FILES_DIR, move both ways, and keep their addresses', async () => {
    const assertServed = async () => {
      assert.ok(bytes.equals(await bytesAt(site.guest(), file.url)));
      assert.ok(picture.equals(await bytesAt(site.guest(), image)));
    };
    assert.deepEqual(await places(), [2, 0]);
    await assertServed();
    assert.match((await folkmoot(['files', 'move', 'database'])).stdout, /Moved 2 uploads/);
    assert.deepEqual(await places(), [0, 3]);
    await assertServed();
    await folkmoot(['files', 'move', 'folder']);
    assert.deepEqual(await places(), [2, 0]);
    await assertServed();
    const { uploads } = JSON.parse((await member.get('/settings/data.json')).html);
    assert.deepEqual(
      uploads.map(({ data }) => data).sort(),
      [bytes.toString('base64'), picture.toString('base64')].sort(),
    );
  });

  test('a backup holds them, restores to either place, and is refused without the folder', async (t) => {
    const [backup, second] = [join(root, 'forum.backup'), join(root, 'second')];
    await assert.rejects(folkmoot(['backup', backup], { FILES_DIR: '' }), /set FILES_DIR/);
    await assert.rejects(folkmoot(['check'], { FILES_DIR: '' }), /2 uploads are missing/);
    await folkmoot(['backup', backup]);
    for (const folder of ['', second]) {
      const database = await freshDatabase();
      t.after(() => database.drop());
      await folkmoot(['restore', backup], { DATABASE_URL: database.url, FILES_DIR: folder });
      assert.match(
        (await folkmoot(['check'], { DATABASE_URL: database.url, FILES_DIR: folder })).stdout,
        /No problems/,
      );
    }
    assert.ok(bytes.equals(readFileSync(join(second, file.key.slice(0, 2), file.key))));
  });

  test('one that is cut short is named, holds up no backup, and can be given up', async () => {
    const { key } = await member.sendFile('lost.pdf', bytes);
    truncateSync(join(FILES_DIR, key.slice(0, 2), key), CHUNK_BYTES + 1);
    await assert.rejects(folkmoot(['backup', join(root, 'next.backup')]), {
      stdout: /^Wrote/,
      stderr: new RegExp(key),
    });
    await assert.rejects(folkmoot(['files', 'forget', key, file.key]), /is not a lost upload/);
    await folkmoot(['files', 'forget', key]);
    await forumIsIdle(site);
    assert.deepEqual(await places(), [2, 0]);
  });

  test('what was never attached, and what an erased member attached, leaves the folder', async () => {
    await member.sendFile('draft.pdf', 'x');
    await site.age('uploads', {}, 8 * DAY);
    await keepHouse(site.forum);
    await forumIsIdle(site);
    assert.deepEqual(await places(), [2, 0]);
    await site.admin.post(`/mod/members/${member.id}/erase`, { withPosts: true, confirmation: 'erase' });
    await forumIsIdle(site);
    assert.deepEqual([await places(), await site.db('uploads').pluck('id')], [[0, 0], []]);
  });
});
