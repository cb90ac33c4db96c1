// Markup in every field that anyone can fill. Wherever it escapes, an element gets the attribute `zq`.
import assert from 'node:assert/strict';
import { load } from 'cheerio/slim';
import type { Person } from '../support/client.ts';
import { PASSWORD, type TestForum } from '../support/forum.ts';
import { forumIsIdle } from './idle.ts';
import { upload } from './pictures.ts';

const SHORT = `' zq " zq ><img zq src=x>`;
export const MARKUP = `${SHORT}</title></textarea></select><img zq src=x onerror=zq=1><script>zq=1</script>`;
const MEDIUM = `${SHORT}</title></select><b zq>`;
/** Names and addresses cannot hold angle brackets or double quotes. */
const NAME = `o' zq='&lt;b zq&gt;`;
const EMAIL = `o'zq='&lt@example.org`;

export const MARKDOWN = [
  MARKUP,
  '[a](javascript:zq=1) [b](JaVaScRiPt&colon;zq=1) <javascript:zq=1> [c](data:text/html,zq) ![d](javascript:zq=1)',
  `[e](/x"zq="1 '" zq="1') @"${NAME}" \`${MARKUP}\``,
  `\`\`\`"zq="1\n${MARKUP}\n\`\`\``,
  `| ${MARKUP} |\n| - |\n| <svg zq onload=zq=1> |`,
].join('\n\n');

/** What in a page is planted markup come alive, or is inline script or style. */
export function liveMarkupIn(html: string): string[] {
  const $ = load(html);
  const isLive = ({ name, attribs }) =>
    name === 'style' ||
    (name === 'script' && !attribs.src?.startsWith('/assets/')) ||
    Object.keys(attribs).some((attribute) => /^(zq|style$|on)/.test(attribute)) ||
    [attribs.href, attribs.src, attribs.action].some((url) => /^\s*(javascript|data):/i.test(url ?? ''));
  return $('*')
    .toArray()
    .filter(isLive)
    .map((element) => $.html(element).slice(0, 200));
}

export type Planted = Awaited<ReturnType<typeof plantMarkup>>;

async function fill(person: Person, path: string, fields: object) {
  const page = await person.post(path, fields);
  assert.equal(page.status, 200, `${path}: ${page.notice}`);
}

/** Returns the readers, and the addresses that echo their query. */
export async function plantMarkup(forum: TestForum) {
  const { admin } = forum;
  const [writer, other] = [await forum.member(NAME), await forum.member('fennel')];
  const [reason, body] = [MARKUP, MARKDOWN];

  const categoryId = await forum.category(MEDIUM, { description: MARKUP });
  const role = await admin.api('POST', '/mod/roles', { name: SHORT, permissions: ['log'], categoryIds: [categoryId] });
  await admin.act(`/members/${writer.id}/roles`, { roleIds: [role.id], reason });
  await fill(admin, '/mod/pages/new', { title: MEDIUM, slug: 'rules', body, inFooter: true });
  await admin.api('POST', '/mod/words', { pattern: 'holdme', action: 'hold' });
  await admin.api('POST', '/mod/words', { pattern: 'turnip', replacement: MEDIUM });
  await admin.api('POST', '/mod/words', { pattern: 'swede"><b zq>', action: 'flag' });

  await fill(writer, '/settings', { bio: MARKUP });
  await fill(writer, '/settings/tokens', { label: MEDIUM });
  await fill(writer, '/settings/email', { email: EMAIL, currentPassword: PASSWORD });
  await Object.assign(forum.guest(), { headers: { 'user-agent': MEDIUM } }).signIn(NAME, PASSWORD);
  await fill(other, `/members/${writer.id}/ignoring`, { on: true });

  const pictured = `${body}\n\n![${SHORT}](${await upload(writer)} '" zq="1') turnip`;
  const topic = await writer.startTopic(categoryId, `turnip ${MARKUP}`, pictured, { tags: ['c#', 'c++'] });
  await admin.act(`/topics/${topic.id}/announcement`, { announced: true, summary: MARKUP, reason });
  const reply = await other.reply(topic, body);
  const removed = await writer.reply(topic, body, reply.id);
  await other.reply(topic, 'This keeps a place for the one above.', removed.id);
  await writer.reply(topic, `holdme ${body}`);
  await admin.api('PATCH', `/posts/${topic.firstPostId}`, { body: `${MARKUP} ${pictured}`, reason });
  await other.api('PATCH', `/posts/${reply.id}`, { body: `${MARKUP} holdme` });
  await other.api('POST', `/posts/${topic.firstPostId}/reports`, { reason });
  await fill(forum.guest(), '/contact', { email: EMAIL, body });

  const doomed = await writer.startTopic(categoryId, MARKUP, body);
  const deletions = [
    await admin.act('/post-deletions', { filter: { ids: [removed.id] }, reason }),
    await admin.act('/topic-deletions', { filter: { ids: [doomed.id] }, reason }),
  ];
  const appeals = [];
  for (const { id } of deletions) appeals.push(await writer.api('POST', `/me/notices/${id}/appeal`, { body }));
  await admin.act(`/appeals/${appeals[0].id}/decision`, { reason });
  await admin.act(`/members/${writer.id}/warning`, { reason });
  await fill(admin, `/mod/members/${writer.id}/notes`, { body: MARKUP });
  await fill(admin, '/mod/words/checks', { pattern: 'zq' });
  await forumIsIdle(forum);

  const texts = { description: MARKUP, question: MARKUP, answers: MARKUP, blockedDomains: MARKUP };
  await fill(admin, '/mod/settings', { name: MEDIUM, ...texts, publicLog: true });

  const echoed = encodeURIComponent(MARKUP);
  const echoes = [
    ...['/search?q=', '/search?q=zq&author=', '/search?q=zq&tag=', '/login?next=/', '/new?title=', '/tags/', '/u/'],
    ...['/mod/topics?text=', '/mod/posts?author=', '/mod/members?text=', '/mod/log?actor=', '/mod/words?q='],
    ...['/mod/words?pattern=zq&replacement=', '/mod/topics/confirm?verb=delete&text=', '/mod/posts/confirm?text='],
  ].map((start) => start + echoed);
  return {
    readers: { guest: forum.guest(), writer, admin },
    echoes: [...echoes, '/search?q=zq', '/mod/posts?text=zq', '/mod/trash?of=posts'],
    topic,
  };
}
