import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import sharp from 'sharp';
import { keepHouse } from '../../src/forum/runtime/housekeeping.ts';
import { upload } from '../security/pictures.ts';
import { useForum } from '../support/forum.ts';

const photo = async () => {
  const image = sharp({ create: { width: 3000, height: 2000, channels: 3, background: 'green' } });
  return new Blob([
    await image
      .withExif({ IFD0: { Copyright: 'plot nine' } })
      .withMetadata({ orientation: 6 })
      .jpeg()
      .toBuffer(),
  ]);
};

describe('images', () => {
  const site = useForum();
  const statusFor = async (reader, path) => (await reader.request(path)).status;
  const bytesOf = async (reader, path) => Buffer.from(await (await reader.request(path)).arrayBuffer());
  const postWith = async (member, fields) =>
    (await member.get('/new')).submit('Start topic', { title: 'Look', body: 'My text', ...fields });

  test('a photo is turned upright, scaled and stripped', async () => {
    const page = await postWith(await site.member(), { image: await photo() });
    const bytes = await bytesOf(site.guest(), page.$('.prose img').attr('src'));
    const { format, width, height, exif } = await sharp(bytes).metadata();
    assert.deepEqual(
      [format, width, height, exif, bytes.includes('plot nine')],
      ['webp', 1067, 1600, undefined, false],
    );
  });

  test('a double click with an image posts once', async () => {
    const [form, fields] = [
      await (await site.member()).get('/new'),
      { title: 'Once', body: 'x', image: await photo() },
    ];
    const [first, second] = await Promise.all([form.submit('Start topic', fields), form.submit('Start topic', fields)]);
    assert.deepEqual([first.path, first.status], [second.path, 200]);
  });

  test('anything else is refused with its cause, and the text is kept', async () => {
    const member = await site.member();
    const files = [
      [new Blob(['<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9"/>']), /not a JPEG/],
      [(await photo()).slice(0, 200), /damaged/],
      [new Blob([await photo(), Buffer.alloc(10 * 2 ** 20)]), /larger than 10 MB/],
    ];
    for (const [image, cause] of files) {
      const page = await postWith(member, { image });
      assert.match(page.$('#image-error').text(), cause);
      assert.equal(page.value('body'), 'My text');
    }
  });

  test('an image is visible to exactly those who see its post', async () => {
    const [member, other, hidden] = [
      await site.member(),
      await site.member(),
      await site.category('Staff', { private: true }),
    ];
    const draft = await (await member.get('/new')).submit('Preview', { title: 'Look', image: await photo() });
    const src = draft.$('.preview img').attr('src');
    const statuses = () => Promise.all([site.guest(), other, member].map((reader) => statusFor(reader, src)));
    assert.deepEqual(await statuses(), [404, 404, 200]);
    const id = Number(/\d+/.exec((await draft.submit('Start topic')).path));
    assert.deepEqual(await statuses(), [200, 200, 200]);
    await site.admin.act('/topic-changes', { verb: 'move', moveTo: hidden, filter: { ids: [id] } });
    await other.startTopic(site.general, 'Copied', `![](${src})`);
    assert.deepEqual([...(await statuses()), await statusFor(site.admin, src)], [404, 404, 200, 200]);
  });

  test('an image that is edited out of its post goes with the earlier text', async () => {
    const member = await site.member();
    const src = await upload(member);
    const { firstPostId } = await member.startTopic(site.general, 'Look', `![](${src})`);
    assert.equal(await statusFor(site.guest(), src), 200);
    await member.api('PATCH', `/posts/${firstPostId}`, { body: 'Never mind' });
    assert.deepEqual([await statusFor(site.guest(), src), await statusFor(site.admin, src)], [404, 200]);
  });

  test('a profile has a text, an avatar and a time zone, and only unused images expire', async () => {
    const member = await site.member();
    const topic = await member.startTopic(site.general);
    await site
      .db('posts')
      .where({ id: topic.firstPostId })
      .update({ created_at: Date.UTC(2020, 0, 1, 23, 30) });
    await site
      .db('topics')
      .where({ id: topic.id })
      .update({ last_posted_at: Date.UTC(2020, 0, 1, 23, 30) });
    await (await member.get('/settings')).submit('Save profile', {
      bio: 'Plot <9>',
      timeZone: 'Asia/Tokyo',
      avatar: await photo(),
    });
    const profile = await site.guest().get(`/u/${member.name}`);
    assert.match(profile.text, /Plot <9>/);
    const timeFor = async (reader) => (await reader.get(`/t/${topic.id}`)).$('.post time').attr('title');
    assert.deepEqual(
      [await timeFor(member), await timeFor(site.admin)],
      ['2 Jan 2020, 08:30 Asia/Tokyo', '1 Jan 2020, 23:30 UTC'],
    );

    const unused = (await (await member.get('/new')).submit('Preview', { image: await photo() }))
      .$('.preview img')
      .attr('src');
    const posted = await upload(member);
    await member.reply(topic, `![](${posted})`);
    await site.db('uploads').update({ created_at: 1 });
    const recent = await upload(member);
    await keepHouse(site.forum);
    assert.deepEqual([await statusFor(member, posted), await statusFor(member, recent)], [200, 200]);
    assert.equal(await statusFor(member, unused), 404);
    assert.equal((await sharp(await bytesOf(site.guest(), profile.$('img.avatar').attr('src'))).metadata()).width, 128);
  });

  test('branding sets the name, the logo and the accent colour', async () => {
    await (await site.admin.get('/mod/settings')).submit('Save settings', {
      name: 'Plot Talk',
      accent: '#7a1fa2',
      logo: await photo(),
    });
    const home = await site.guest().get('/');
    assert.equal(home.$('title').text(), 'Plot Talk');
    assert.equal(await statusFor(site.guest(), home.$('.brand img').attr('src')), 200);
    assert.match((await site.guest().get(home.$('[href^="/theme/"]').attr('href'))).html, /--accent:#7a1fa2/);
  });
});
