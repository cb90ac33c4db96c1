import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { describe, test } from 'node:test';
import sharp from 'sharp';
import { keepHouse } from '../../src/forum/runtime/housekeeping.ts';
import { animation, picture, sendImage, upload } from '../security/pictures.ts';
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

/** A GIF of a few bytes that unpacks to a great many: each frame is one dot in the far corner of a large screen. */
function onScreenOf(width: number, height: number, frames: number) {
  const words = (...values: number[]) => Buffer.from(Uint16Array.from(values).buffer);
  const frame = [',', words(width - 1, height - 1, 1, 1), Buffer.from('000202440100', 'hex')];
  const head = ['GIF89a', words(width, height), Buffer.from('800000000000ffffff', 'hex')];
  return new Blob([...head, ...Array(frames).fill(frame).flat(), ';']);
}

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

  test('an image carries its stored size, at which a strip stays legible', async () => {
    const member = await site.member();
    const transparent = sharp({ create: { width: 30, height: 20, channels: 4, background: '#0a08' } });
    const phone = sharp({ create: { width: 8160, height: 6144, channels: 3, background: 'green' } });
    const cases = [
      [await picture(1080, 9000), 1080, 9000],
      [await picture(5000, 400), 5000, 400],
      [await picture(400, 20_000), 328, 16_383],
      [new Blob([await transparent.png().toBuffer()]), 30, 20],
      [new Blob([await phone.jpeg().toBuffer(), Buffer.alloc(24 * 2 ** 20)]), 1600, 1205],
    ];
    for (const [image, ...size] of cases) {
      const { src, width, height } = (await postWith(member, { image })).$('.prose img').attr();
      const stored = await sharp(await bytesOf(member, src)).metadata();
      assert.deepEqual(
        [
          [stored.width, stored.height],
          [Number(width), Number(height)],
        ],
        [size, size],
      );
    }
  });

  test('an image links to itself, unless it is in a link', async () => {
    const member = await site.member();
    const src = await upload(member);
    const { $ } = await postWith(member, { body: `![Beans](${src}) [![Peas](${src})](/tags) ![](${src})` });
    const links = $('.prose a:has(img)').toArray();
    assert.deepEqual(
      links.map(({ attribs }) => [attribs.class, attribs.href, attribs['aria-label']]),
      [
        ['picture', src, undefined],
        [undefined, '/tags', undefined],
        ['picture', src, 'Open the image'],
      ],
    );
  });

  test('an animation keeps moving, and has a still that is as private as itself', async () => {
    const member = await site.member();
    for (const format of ['gif', 'webp'] as const) {
      const { url } = await (await sendImage(member, await animation(format, 3, 2000, 1000))).json();
      assert.equal(await statusFor(site.guest(), `${url}?still=1`), 404);
      const { $ } = await postWith(member, { body: `![Waving](${url})` });
      const still = $('.picture picture source[media="(prefers-reduced-motion: reduce)"]').attr('srcset');
      const [moving, first] = await Promise.all(
        [url, still].map(async (path) => sharp(await bytesOf(site.guest(), path)).metadata()),
      );
      assert.deepEqual([moving.pages, moving.delay, first.pages], [3, [200, 200, 200], undefined]);
      for (const { width, height } of [moving, first, $('picture img').attr()])
        assert.equal(`${width}×${height}`, '1600×800');
    }
    await (await member.get('/settings')).submit('Save profile', { avatar: await animation('gif') });
    const avatar = (await member.get(`/u/${member.name}`)).$('img.avatar').attr('src');
    assert.equal((await sharp(await bytesOf(member, avatar)).metadata()).pages, undefined);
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
      [new Blob([await photo(), Buffer.alloc(30 * 2 ** 20)]), /larger than 30 MB/],
      [new Blob([readFileSync('test/fixtures/images/photo.heic')]), /HEIC.*as a JPEG/],
      [await animation('gif', 1001, 2, 2), /up to 1,000 frames/],
      [onScreenOf(2000, 2000, 51), /200 megapixels in all/],
      [onScreenOf(4000, 4000, 2), /more than 9 megapixels/],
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
