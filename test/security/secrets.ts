// A forum full of things that not everyone may see. Each carries markers: "zq", its kind, and the field.
import { eventually, type Person } from '../support/client.ts';
import type { TestForum } from '../support/forum.ts';
import { forumIsIdle } from './idle.ts';
import { upload } from './pictures.ts';

/** In every planted post, so that one search finds them all without naming a marker. */
export const COMMON_WORD = 'allotment';

export const MARKER = /zq(private|moved|held|deleted|scheduled|censored|staff|open|whispered|reported|team)[a-z]+/gi;

export async function plantSecrets(forum: TestForum, smtp) {
  const { admin, general } = forum;
  const vault = await forum.category('zqprivatecategory', { private: true, description: 'zqprivateblurb' });
  // Open to all by its own rule, and the neighbour's to moderate, were it not within the vault.
  const cellar = await forum.category('zqprivatechild', { parentId: vault, template: 'zqprivatetemplate' });
  const annexe = await forum.category('zqprivateannexe', { parentId: general, private: true });
  const nextDoor = await forum.category('Next door');
  const people = {
    guest: forum.guest(),
    member: await forum.member('fennel'),
    suspended: await forum.member('nettle'),
    author: await forum.member('sorrel'),
    neighbour: await forum.staff(['moderate', 'announce', 'log'], [nextDoor, cellar]),
    moderator: await forum.member('tansy', 'moderator'),
    admin,
  };
  const { member, suspended, author, neighbour, moderator } = people;
  const rude = await forum.member('zqcensoredname');
  await forum.settings({ publicLog: true });
  await admin.api('POST', '/mod/words', { pattern: 'holdme', action: 'hold' });
  await admin.act(`/members/${suspended.id}/suspension`, { reason: 'Rude' });
  await member.post(`/c/${general}/following`, { on: true });
  await rude.post('/settings', { bio: 'zqcensoredbio' });
  await admin.api('POST', '/mod/words', { pattern: 'zqcensored*' });

  const images: Record<string, string> = {};
  const mentions = [member, suspended, neighbour, moderator].map(({ name }) => `@${name}`).join(' ');
  const text = (marker: string, more = '') => `${marker} ${COMMON_WORD} ${mentions} ${more}`;
  const start = async (writer: Person, categoryId: number, kind: string, { extra = '', ...more } = {}) => {
    images[kind] = await upload(writer);
    // No rule reaches a file's bytes.
    const file = await writer.sendFile('notes.txt', kind === 'censored' ? 'Notes' : `zq${kind}file`);
    const body = text(`zq${kind}body`, `![zq${kind}image](${images[kind]}) [Notes](${file.url}) ${extra}`);
    const poll = { question: `zq${kind}question`, options: [`zq${kind}option`, 'Neither'], named: true };
    return writer.startTopic(categoryId, `zq${kind}title`, body, { tags: [`zq${kind}tag`], poll, ...more });
  };
  const announcing = (kind: string) => ({ announcement: true, summary: `zq${kind}summary` });
  const move = ({ id }) => admin.act('/topic-changes', { verb: 'move', moveTo: vault, filter: { ids: [id] } });

  // These are public at first: notifications go out, and pages are cached.
  const open = await start(author, general, 'open');
  const moved = await start(author, general, 'moved');
  const branch = await author.reply(open, text('zqmovedbranch'));
  const merged = await author.startTopic(general, 'zqmovedmerger', text('zqmovedmergerbody'));
  const deleted = await start(author, general, 'deleted');
  await member.reply(moved, 'A reply that moves along.');
  await member.reply(deleted, 'A reply that goes along.');
  const removed = await author.reply(open, text('zqdeletedreply'));
  await member.reply(open, 'This keeps a place for the one above.', removed.id);
  const withdrawn = await author.reply(open, text('zqdeletedbyauthor'));
  const edited = await author.reply(open, text('zqopenreply'));
  await member.api('POST', `/posts/${moved.firstPostId}/reports`, { reason: 'Off topic' });
  for (const id of [moved.firstPostId, deleted.firstPostId, branch.id, removed.id, withdrawn.id])
    await member.api('PUT', `/posts/${id}/bookmark`);
  for (const { id, poll } of [moved, deleted])
    await member.api('PUT', `/topics/${id}/vote`, { optionIds: [poll.options[0].id] });
  // Twice each, since a cache keeps a value only when it is offered again.
  for (const reader of [people.guest, people.guest, member, member])
    for (const { id } of [open, moved, merged, deleted]) await reader.get(`/t/${id}`);
  await forumIsIdle(forum);
  smtp.messages.length = 0;

  await move(moved);
  await admin.act(`/posts/${branch.id}/split`, { title: 'zqprivatesplit', categoryId: vault });
  await admin.act(`/topics/${merged.id}/merge`, { into: moved.id });
  await admin.act('/topic-deletions', { filter: { ids: [deleted.id] }, reason: 'Spam' });
  await admin.act('/post-deletions', { filter: { ids: [removed.id] }, reason: 'Spam' });
  await author.api('DELETE', `/posts/${withdrawn.id}`);

  // Mail about this one is still in the outbox when it moves.
  await forumIsIdle(forum);
  smtp.refuseWith = 451;
  await move(await author.startTopic(general, 'zqmovedinflight', text('zqmovedinflightbody')));
  await eventually(async () => !(await forum.db('jobs').whereNotNull('lease').first('id')), 'groups to fail');
  smtp.refuseWith = 0;
  await admin.post('/mod/mail/retry');

  const inVault = await start(admin, vault, 'private', announcing('private'));
  await admin.act('/topic-changes', { verb: 'lock', filter: { ids: [inVault.id] }, reason: 'zqprivatereason' });
  await admin.startTopic(cellar, 'zqprivatenested', text('zqprivatenestedbody'));
  await admin.startTopic(annexe, 'zqprivateannexed', text('zqprivateannexedbody'));
  await start(admin, general, 'scheduled', { ...announcing('scheduled'), publishAt: '2999-01-01' });
  await start(author, general, 'held', { extra: 'holdme' });
  await author.reply(open, text('zqheldreply', 'holdme'));
  await author.api('PATCH', `/posts/${edited.id}`, { body: text('zqheldedit', 'holdme') });
  await author.api('PATCH', `/posts/${open.firstPostId}`, { title: 'zqheldretitle', body: 'holdme' });

  const censored = await start(author, general, 'censored', { extra: 'zq**censored**split' });
  await admin.act(`/topics/${censored.id}/announcement`, { announced: true, summary: 'zqcensoredsummary' });
  const rudeReply = await rude.reply(censored, `zqcensoredreply ${COMMON_WORD} @fennel`);
  await member.reply(censored, 'Steady on.', rudeReply.id);

  await member.api('POST', `/posts/${censored.firstPostId}/reports`, { reason: 'Rude' });
  await rude.api('POST', `/posts/${open.firstPostId}/reports`, { reason: 'zqstaffreport' });
  const whispered = await author.sendFile('zqwhisperedname.txt', 'zqwhisperedfile');
  const talk = await author.converse([member], text('zqwhisperedbody', `[Notes](${whispered.url})`), {
    title: 'zqwhisperedtitle',
  });
  const reported = await author.api('POST', `/conversations/${talk.id}/messages`, { body: 'zqreportedmessage' });
  await member.api('POST', `/conversations/${talk.id}/messages`, { body: 'zqwhisperedanswer zqcensoredwhisper' });
  await member.api('POST', `/messages/${reported.id}/reports`, { reason: 'Rude' });
  await admin.converse([suspended], text('zqteambody'), { title: 'zqteamtitle', asTeam: true });
  await rude.post('/contact', { body: 'zqstaffmessage' });
  await admin.post(`/mod/members/${author.id}/notes`, { body: 'zqstaffnote' });
  await forumIsIdle(forum);
  // The groups that were refused on purpose are no fault of the forum's.
  forum.errors.push(...forum.errors.splice(0).filter(({ err }) => err?.responseCode !== 451));
  return { people, images };
}
