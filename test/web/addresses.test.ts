import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { keepHouse } from '../../src/forum/runtime/housekeeping.ts';
import { DAY } from '../../src/forum/time.ts';
import { parseRange } from '../../src/text/network.ts';
import { PASSWORD, useForum } from '../support/forum.ts';

test('a range is read as people write it, or not at all', () => {
  const written = {
    ' 203.0.113.7 ': '203.0.113.7',
    '203.0.113.7 / 24': '203.0.113.0/24',
    '::ffff:203.0.113.7': '203.0.113.7',
    '::ffff:203.0.113.7/120': '203.0.113.0/24',
    '2001:DB8:0:1:2::3': '2001:db8:0:1::/64',
    '::1': '::1/128',
    '2001:db8::1/128': '2001:db8::1/128',
  };
  for (const [text, cidr] of Object.entries(written)) assert.equal(parseRange(text).cidr, cidr);
  for (const text of [
    '',
    '203.0.113',
    '010.0.0.1',
    '203.0.113.7/33',
    '203.0.113.*',
    '::1/129',
    'example.org',
    '1.2.3.4/',
  ])
    assert.equal(parseRange(text), null, text);
});

describe('members’ network addresses', () => {
  const site = useForum({ TRUST_PROXY: '1' });
  const from = (address) => site.register(undefined, {}, { headers: { 'x-forwarded-for': address } });
  const whereabouts = ({ id }, asker = site.admin) => asker.api('GET', `/mod/members/${id}/addresses`);
  const relatedTo = async (member) => (await whereabouts(member)).related.accounts.map(({ id }) => id);
  const keptOf = ({ id }) => site.db('addresses').where({ member_id: id });

  test('show related accounts, to permitted staff only', async () => {
    const [troll, twin, neighbour] = [await from('203.0.113.7'), await from('203.0.113.7'), await from('203.0.113.8')];
    const [phone, laptop] = [await from('2001:db8:0:1::a'), await from('2001:db8:0:1::b')];
    assert.deepEqual(
      [await relatedTo(troll), await relatedTo(neighbour), await relatedTo(phone)],
      [[twin.id], [], [laptop.id]],
    );
    assert.match(
      (await site.admin.get(`/mod/members/${troll.id}`)).text,
      new RegExp(`203.0.113.7.*1 other account.*${twin.name}`),
    );

    const [moderator, warden] = [await site.member(undefined, 'moderator'), await site.staff(['addresses'])];
    await site.admin.act('/blocks', { range: '198.51.100.77' });
    for (const path of [`/mod/members/${troll.id}`, '/mod/log'])
      assert.doesNotMatch((await moderator.get(path)).html, /203\.0\.113|198\.51/);
    assert.equal((await whereabouts(troll, warden)).addresses[0].address, '203.0.113.7');
    assert.equal((await warden.call('GET', `/mod/members/${site.admin.id}/addresses`)).status, 403);
    assert.deepEqual((await warden.api('GET', '/mod/blocks/preview?range=127.0.0.1')).accounts, []);
  });

  test('are exported, erased, and dropped with age or with the setting', async () => {
    const [leaver, old, recent] = [await from('203.0.113.20'), await from('203.0.113.21'), await from('203.0.113.22')];
    const exported = JSON.parse((await leaver.get('/settings/data.json')).html).network_addresses;
    assert.deepEqual(
      exported.map(({ address }) => address),
      ['203.0.113.20'],
    );
    await leaver.post('/settings/data', { currentPassword: PASSWORD });
    assert.deepEqual(await keptOf(leaver), []);

    await site.age('addresses', { member_id: old.id }, 91 * DAY, 'seen_at');
    assert.deepEqual((await whereabouts(old)).addresses, []);
    await keepHouse(site.forum);
    assert.deepEqual([(await keptOf(old)).length, (await keptOf(recent)).length], [0, 1]);

    await site.settings({ addressDays: 0 });
    await keepHouse(site.forum);
    await from('203.0.113.23');
    assert.deepEqual(await site.db('addresses'), []);
    await site.settings({ addressDays: 90 });
  });

  test('can be blocked after a preview, which stops joining and posting but not reading, appealing or staff', async () => {
    const [inside, outside, topic] = [
      await from('192.0.2.9'),
      await from('192.0.3.9'),
      await site.admin.startTopic(site.general),
    ];
    const statusOf = async (person) => (await person.call('POST', `/topics/${topic.id}/posts`, { body: 'Hi' })).status;
    const warning = await site.admin.act(`/members/${inside.id}/warning`, { reason: 'Rude' });
    const preview = await (await site.admin.get('/mod/blocks')).submit('See whom it would hit…', {
      range: '192.0.2.77/24',
    });
    assert.match(preview.text, new RegExp(`1 account has been seen.*${inside.name}`));
    const list = await preview.submit('Block 192.0.2.0/24', { reason: 'A wave' });

    const moderator = Object.assign(await site.member(undefined, 'moderator'), { headers: inside.headers });
    assert.deepEqual([await statusOf(inside), await statusOf(outside), await statusOf(moderator)], [403, 201, 201]);
    assert.equal((await from('192.0.2.200')).page.status, 403);
    assert.match((await inside.get(`/t/${topic.id}`)).text, /takes no posts from the network.*Its opening post/);
    await inside.api('POST', `/me/notices/${warning.id}/appeal`, { body: 'Not me' });

    const lifted = await list.submit('Lift the block of 192.0.2.0/24');
    assert.equal(await statusOf(inside), 201);
    await lifted.submit('Undo');
    assert.equal(await statusOf(inside), 403);
  });

  test('are blocked for some days only, if so chosen, and never by a slip', async () => {
    await site.admin.act('/blocks', { range: '2001:db8:5::/48', days: 1 });
    assert.equal((await from('2001:db8:5:9::1')).page.status, 403);
    await site.age('address_blocks', { cidr: '2001:db8:5::/48' }, DAY, 'ends_at');
    await site.settings({});
    assert.equal((await from('2001:db8:5:9::1')).page.status, 200);

    for (const [range, cause] of [
      ['0.0.0.0/0', /too wide/],
      ['::/0', /too wide/],
      ['::/64', /every IPv4 address/],
      ['10.1', /Write an address/],
    ]) {
      const page = await site.admin.get(`/mod/blocks/new?range=${range}`);
      assert.deepEqual([page.status, page.value('range')], [422, range]);
      assert.match(page.notice, cause);
    }
    assert.match((await site.admin.get('/mod/blocks/new?range=127.0.0.1')).text, /TRUST_PROXY/);
  });
});
