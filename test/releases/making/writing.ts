// Categories, roles, word rules, pages, an imported archive, and what members write and read.
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { picture, send } from './sending.ts';

const OPENING = `# Blight\n\nOn the **tomatoes**, darn it. See [this](https://example.org/blight?a=1&b=2).

> Фитофтора на томатах\n\n番茄晚疫病 🍅 اللفحة المتأخرة\n\n\`\`\`\n'single' "double" \\ ? ?? ;\n\`\`\``;

/** The second message answers one that no archive has held. */
const ARCHIVE = `From angelica@example.org Mon Mar  2 09:00:00 2020
From: Angelica <angelica@example.org>
Date: Mon, 2 Mar 2020 09:00:00 +0000
Subject: When to sow runner beans?
Message-ID: <sow@example.org>

# Not a heading. Is May soon enough?

From melisse@example.org Mon Mar  2 12:00:00 2020
From: =?utf-8?q?M=C3=A9lisse?= <melisse@example.org>
Date: Mon, 2 Mar 2020 12:00:00 +0000
Subject: Re: When to sow runner beans?
Message-ID: <fleece@example.org>
In-Reply-To: <frost@example.org>
References: <sow@example.org> <frost@example.org>
Content-Type: text/plain; charset=utf-8

> Not before the frosts end.

Or under fleece, at 5 °C.
`;

/** For the tests to import: the same messages, and the one that was missing. */
export const LATER_ARCHIVE = `${ARCHIVE}
From angelica@example.org Mon Mar  2 11:00:00 2020
From: Angelica <angelica@example.org>
Date: Mon, 2 Mar 2020 11:00:00 +0000
Subject: Re: When to sow runner beans?
Message-ID: <frost@example.org>
In-Reply-To: <sow@example.org>

Not before the frosts end.
`;

export async function addWriting(story) {
  await arrange(story);
  await converse(story);
  const { forum, scratch, facts, cast } = story;
  await writeFile(join(scratch, 'garden.mbox'), ARCHIVE);
  await forum.run(['import', 'mbox', join(scratch, 'garden.mbox'), '--category', 'Archive']);
  const [orphan] = await cast.quince.all('/search?q=fleece');
  facts.archive = { category: 'Archive', orphan: orphan.postId, ancestor: 'Not before the frosts end.' };
}

async function arrange({ forum, facts, cast: { quince, tansy } }) {
  const { ids, shown } = facts;
  facts.blockedWord = 'paraquat';
  const category = async (fields) => (await quince.api('POST', '/categories', fields)).id;
  ids.garden = await category({ name: 'Garden', description: 'Κήπος' });
  const warden = { name: 'Warden', permissions: ['moderate', 'log'], categoryIds: [ids.garden] };
  ids.role = (await quince.api('POST', '/mod/roles', warden)).id;
  await quince.act(`/members/${tansy.id}/roles`, { roleIds: [ids.role] });
  const roles = [ids.role];
  const rights = { readBy: 'roles', startBy: 'roles', replyBy: 'roles' };
  ids.shed = await category({ name: 'Shed', ...rights, readRoles: roles, startRoles: roles, replyRoles: roles });
  ids.privateTopic = (await tansy.startTopic(ids.shed, 'The key', 'Under the third pot.')).id;

  for (const rule of [
    { pattern: 'darn', replacement: 'dear me' },
    { pattern: facts.blockedWord, action: 'block', match: 'loose' },
    { pattern: 'knotweed', action: 'hold' },
    { pattern: 'slug', action: 'flag', match: 'exact' },
    { pattern: 'darn socks', action: 'allow' },
  ])
    ids.rule = (await quince.api('POST', '/mod/words', rule)).id;
  await forum.run(['words', 'import', '-'], 'сорняк\n杂草\n');

  const body = 'Be kind. Будьте добры.';
  await send(quince, '/mod/pages/new', { title: 'Rules', slug: 'rules', body, inFooter: true });
  ids.page = Number(/\/mod\/pages\/(\d+)/.exec((await quince.get('/mod/pages')).html)[1]);
  shown.push(['guest', '/pages/rules', body]);
}

async function converse({ facts, cast: { quince, fennel, sorrel, chervil, lovage, nettle } }) {
  const { ids, images, shown } = facts;
  await send(chervil, `/c/${ids.garden}/following`, { on: true });
  const { url } = JSON.parse((await send(fennel, '/uploads', { image: await picture('blue') })).html);
  images.push({ path: url });
  for (const image of images)
    image.base64 = Buffer.from(await (await fennel.request(image.path)).arrayBuffer()).toString('base64');

  const topic = await fennel.startTopic(ids.garden, 'Blight — 疫病', `${OPENING}\n\n![Leaf](${url})`, {
    tags: ['tomatoes', 'почва'],
  });
  Object.assign(ids, { topic: topic.id, opening: topic.firstPostId });
  facts.searches = ['blight', 'фитофтора', '晚疫病', 'اللفحة'].map((q) => ({ q, postId: topic.firstPostId }));
  ids.reply = (await sorrel.reply(topic, 'First thoughts')).id;
  await sorrel.api('PATCH', `/posts/${ids.reply}`, { body: 'Second thoughts, @chervil' });
  shown.push(['sorrel', `/p/${ids.reply}/history`, 'First']);
  const fields = { body: 'Copper helps, @lovage. Сорняк!', _once: 'kept' };
  facts.submission = { name: 'chervil', path: `/p/${ids.reply}/reply`, fields };
  await send(chervil, facts.submission.path, fields);
  await sorrel.api('PUT', `/posts/${ids.opening}/like`);
  await send(sorrel, `/t/${topic.id}/following`, { level: 'following' });
  await send(lovage, `/t/${topic.id}/following`, { level: 'muted' });
  await send(sorrel, `/members/${nettle.id}/ignoring`, { on: true });
  await fennel.get('/inbox');

  const announce = (title, more) =>
    quince.startTopic(ids.garden, title, 'Bring a can.', { announcement: true, ...more });
  ids.announcement = (await announce('The water is off', { summary: 'Until April', endsAt: '2021-04-01' })).id;
  ids.scheduled = (await announce('The summer show', { publishAt: '2021-06-01T10:00' })).id;
  shown.push(['quince', '/mod/announcements', 'The summer show']);

  const check = await send(quince, '/mod/words/checks', { pattern: 'copper' });
  shown.push(['quince', check.path, 'Copper']);
}
