import assert from 'node:assert/strict';
import { once } from 'node:events';
import { get } from 'node:http';
import { buffer } from 'node:stream/consumers';
import { describe, test } from 'node:test';
import { gunzipSync, gzipSync } from 'node:zlib';
import { post } from '../../scripts/bench/prose.ts';
import { useForum } from '../support/forum.ts';
import { populate } from '../support/populated.ts';

/** The job runner's polls, which go on beside any request. */
const POLLING = /`jobs`.*`run_at` <=|`publish_at` <=/;

describe('what a page costs', () => {
  const site = useForum();

  async function queriesFor(reader, path) {
    let queries = 0;
    const count = ({ sql }) => {
      if (!POLLING.test(sql)) queries++;
    };
    // A first view may mark things as read. New versions then make the second one miss every cache of rows.
    await reader.get(path);
    await site.db('topics').increment('version');
    site.db.on('query', count);
    await reader.get(path);
    site.db.off('query', count);
    return queries;
  }

  test('each page takes a fixed number of queries, whatever it lists', async () => {
    const readers = { guest: site.guest(), member: await site.member(), admin: site.admin };
    const paths = await populate(site, readers.member);
    const measure = async () => {
      // An unread one costs each page a query or two, however many there are.
      await site.db('notifications').update({ read_at: 1 });
      await site.db('participants').update({ unread: 0, read_through: 99 });
      const counts = {};
      for (const [name, reader] of Object.entries(readers)) {
        for (const path of paths[name]) counts[`${name} ${path}`] = await queriesFor(reader, path);
      }
      return counts;
    };
    const few = await measure();
    for (let round = 0; round < 4; round++) await populate(site, readers.member);
    const topic = { id: Number(/\d+/.exec(paths.guest[2])) };
    for (let n = 0; n < 8; n++) await (await site.member()).reply(topic);
    assert.deepEqual(await measure(), few);
    assert.deepEqual(
      Object.entries(few).filter(([, queries]) => queries > 25),
      [],
    );
  });

  test('a guest’s first view of a topic is at most 20 kB in 4 requests, and the second is a 304', async () => {
    const topic = await site.admin.startTopic(site.general, 'Twenty posts', post().body);
    for (let n = 1; n < 20; n++) await (await site.member()).reply(topic, post().body);
    const page = await site.guest().get(`/t/${topic.id}`);
    const addresses = page
      .$('link[rel=stylesheet], link[rel=icon], script, img')
      .toArray()
      .map(({ attribs }) => attribs.href ?? attribs.src);
    const assets = await Promise.all(addresses.map((address) => site.guest().get(address)));
    assert.ok(assets.length <= 3);
    for (const asset of assets) assert.match(asset.response.headers.get('cache-control'), /immutable/);
    assert.equal(page.response.headers.get('content-encoding'), 'gzip');
    const bytes = [page, ...assets].reduce((sum, each) => sum + gzipSync(each.html).length, 0);
    assert.ok(bytes <= 20_000, `${bytes} bytes`);

    const again = () =>
      site.guest().request(page.path, { headers: { 'if-none-match': page.response.headers.get('etag') } });
    assert.equal((await again()).status, 304);
    await site.admin.api('PATCH', `/posts/${topic.firstPostId}`, { body: 'Changed' });
    assert.equal((await again()).status, 200);
  });

  test('a page that is compressed in parts is one sound gzip stream of the same bytes', async () => {
    const topic = await site.admin.startTopic(
      site.general,
      '<!--fragment--> ♡',
      '<!--fragment--> `<!--fragment-->` 東京',
    );
    const bytesOf = async (headers) => {
      const cookie = `folkmoot=${site.admin.cookies.get('folkmoot')}`;
      const [response] = await once(get(`${site.url}/t/${topic.id}`, { headers: { cookie, ...headers } }), 'response');
      return buffer(response);
    };
    const plain = String(await bytesOf({}));
    assert.match(plain, /<h1.*東京.*Post reply.*<\/html>/s);
    for (let use = 0; use < 3; use++)
      assert.equal(String(gunzipSync(await bytesOf({ 'accept-encoding': 'gzip' }))), plain);
  });
});
