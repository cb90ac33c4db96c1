import assert from 'node:assert/strict';
import { before, describe, it } from 'node:test';
import { eventually, type Person } from '../support/client.ts';
import { useForum } from '../support/forum.ts';
import { useSmtp } from '../support/smtp.ts';
import { forumIsIdle } from './idle.ts';
import { COMMON_WORD, plantSecrets } from './secrets.ts';
import { assertSeesOnlyTheirShare, leaksAmong, markersIn } from './sightings.ts';

describe('private, held, deleted, scheduled and censored content', () => {
  const smtp = useSmtp();
  const forum = useForum(() => ({ SMTP_URL: smtp.url }));
  let people: Record<string, Person>;
  let images: Record<string, string>;
  before(async () => {
    ({ people, images } = await plantSecrets(forum, smtp));
  });

  const mailTo = (reader: string) =>
    smtp.messages
      .filter((message) => message.recipients.includes(people[reader].email))
      .flatMap((message) => markersIn(`mail: ${message.subject}`, JSON.stringify(message)));

  const outsiders = ['guest', 'member', 'suspended', 'neighbour'];

  for (const reader of outsiders)
    it(`shows the ${reader} what is public, and no more`, () => assertSeesOnlyTheirShare(forum, people, reader));

  it('stays out of the mail of those who may not see it', () => {
    for (const reader of Object.keys(people)) assert.deepEqual(leaksAmong(reader, mailTo(reader)), [], reader);
    const mailed = mailTo('moderator').map(({ marker }) => marker);
    for (const marker of ['zqprivatebody', 'zqmovedinflightbody']) assert.ok(mailed.includes(marker), marker);
    const toMember = smtp.messages.filter(({ recipients }) => recipients.includes(people.member.email));
    assert.match(toMember.map(({ subject }) => subject).join(), /XXXX mentioned you in “XXXX”/);
  });

  const hidden = ['private', 'moved', 'held', 'deleted', 'scheduled'];

  it('cannot be confirmed by searching for it, or by guessing its tag', async () => {
    const hits = async (reader: string, kind: string) => {
      const person = people[reader];
      const total = async (query: string) => (await person.api('GET', `/search?${query}`)).total;
      const tagged = await person.call('GET', `/tags/zq${kind}tag/topics`);
      return [
        await total(`q=zq${kind}body`),
        await total(`q=zq${kind}title`),
        await total(`q=zq${kind}option`),
        tagged.status,
      ];
    };
    for (const reader of outsiders)
      for (const kind of [...hidden, 'censored']) assert.deepEqual(await hits(reader, kind), [0, 0, 0, 404], kind);
    for (const reader of ['member', 'admin']) assert.deepEqual(await hits(reader, 'whispered'), [0, 0, 0, 404]);
    assert.deepEqual(await hits('moderator', 'private'), [1, 1, 1, 200]);
  });

  it('keeps its images to itself', async () => {
    const status = async (reader: string, kind: string) => (await people[reader].get(images[kind])).status;
    for (const kind of hidden) {
      for (const reader of outsiders) assert.equal(await status(reader, kind), 404, `${kind} for ${reader}`);
      assert.equal(await status('moderator', kind), 200, kind);
    }
    assert.equal(await status('guest', 'open'), 200);
  });

  it('is left out of every count', async () => {
    // In public are the open topic with two replies, and the censored one with two.
    for (const person of outsiders.map((reader) => people[reader])) {
      const [general] = await person.all('/categories');
      const author = await person.api('GET', '/members/sorrel');
      const topics = await person.api('GET', '/topics');
      assert.deepEqual([general.topicCount, general.postCount], [2, 6]);
      assert.deepEqual([author.topicCount, author.replyCount], [2, 1]);
      assert.deepEqual([topics.total, ...topics.items.map((topic) => topic.postCount)], [2, 3, 3]);
      assert.equal((await person.api('GET', `/search?q=${COMMON_WORD}`)).total, 4);
    }
    const inbox = await people.member.api('GET', '/me/inbox');
    assert.equal(inbox.total, inbox.items.length);
    for (const list of ['queue', 'appeals']) assert.equal((await people.neighbour.api('GET', `/mod/${list}`)).total, 0);
  });

  it('is not counted among the tags', async () => {
    const tags = await people.guest.api('GET', '/tags');
    assert.deepEqual(tags.items, [{ name: 'zqopentag', topicCount: 1 }]);
  });

  it('drops out of a finished word check once it is out of reach', async () => {
    const checker = await forum.staff(['words']);
    const topic = await people.author.startTopic(forum.general, 'Soon gone', 'zqdeletedlater turnip');
    const { path } = await checker.post('/mod/words/checks', { pattern: 'turnip' });
    const shown = async () => (await checker.get(path)).text.includes('zqdeletedlater');
    await eventually(shown, 'the check');
    await forum.admin.act('/topic-deletions', { filter: { ids: [topic.id] } });
    assert.equal(await shown(), false);
    await forumIsIdle(forum);
  });
});
