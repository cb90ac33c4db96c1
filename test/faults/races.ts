import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { Person } from '../support/client.ts';
import { PASSWORD } from '../support/forum.ts';
import { type Deployment, SHORT, via } from './deployment.ts';

const ROUNDS = Array.from({ length: SHORT ? 3 : 20 }, (_, round) => round);
const statusesOf = (answers) => answers.map((answer) => answer.status).sort();

/** Requests that meet in the database, having come through different servers. */
export function races(deployment: Deployment) {
  describe('races', () => {
    const newTopic = () => deployment.admin.startTopic(deployment.general);
    const replyCall = (member: Person, topic, parentId: number) =>
      member.call('POST', `/topics/${topic.id}/posts`, { body: 'Just in time.', parentId });

    it('gives each of many replies to one parent its own place', async () => {
      const [topic, members] = [await newTopic(), await deployment.members(16)];
      const replies = await Promise.all(members.map((member) => member.reply(topic)));
      const [_opening, ...shown] = await deployment.admin.all(`/topics/${topic.id}/posts`);
      assert.deepEqual(shown.map((post) => post.id).sort(), replies.map((post) => post.id).sort());
      assert.ok(shown.every((post) => post.parentId === topic.firstPostId && post.depth === 1));
    });

    it('posts a form once when it is sent to both servers', async () => {
      const [member] = await deployment.members(1);
      for (const _ of ROUNDS) {
        const topic = await newTopic();
        const fields = { _once: 'clicked twice', body: 'Once.' };
        const sent = deployment.servers.map((server) =>
          via(server, member).post(`/p/${topic.firstPostId}/reply`, fields),
        );
        for (const page of await Promise.all(sent)) assert.equal(page.postIds.length, 2);
      }
    });

    it('lets a reply that meets a deletion be refused, or go and come back with its topic', async () => {
      const { admin } = deployment;
      const members = await deployment.members(4);
      for (const _ of ROUNDS) {
        const topic = await newTopic();
        const [deletion, ...answers] = await Promise.all([
          admin.act('/topic-deletions', { filter: { ids: [topic.id] } }),
          ...members.map((member) => replyCall(member, topic, topic.firstPostId)),
        ]);
        for (const { status } of answers) assert.ok([201, 404].includes(status), `a reply got ${status}`);
        assert.equal((await members[1].call('GET', `/topics/${topic.id}`)).status, 404);
        await admin.undo(deletion);
        const accepted = answers.filter((answer) => answer.status === 201);
        assert.equal((await members[1].api('GET', `/topics/${topic.id}`)).postCount, 1 + accepted.length);
      }
    });

    it('keeps a reply that meets a split beneath its parent', async () => {
      const { admin } = deployment;
      const members = await deployment.members(4);
      for (const _ of ROUNDS) {
        const topic = await newTopic();
        const branch = await admin.reply(topic);
        const [split] = await Promise.all([
          admin.api('POST', `/mod/posts/${branch.id}/split`, { title: 'A tangent' }),
          ...members.map(async (member) => {
            const page = await member.post(`/p/${branch.id}/reply`, { body: 'Wherever it goes.' });
            assert.equal(page.notice, 'Your reply is posted.');
          }),
        ]);
        const moved = await admin.all(`/topics/${split.topicId}/posts`);
        assert.deepEqual(
          moved.map((post) => post.parentId),
          [null, ...members.map(() => branch.id)],
        );
      }
    });

    it('gives a name to one of two who register it', async () => {
      for (const round of ROUNDS) {
        const forms = await Promise.all(deployment.servers.map(({ url }) => new Person(url).get('/register')));
        const names = [`fennel${round}`, `FENNEL${round}`];
        const account = (n) => ({ name: names[n], email: `fennel${round}.${n}@example.org`, password: PASSWORD });
        const pages = await Promise.all(forms.map((form, n) => form.submit('Create account', account(n))));
        assert.match(statusesOf(pages).join(), /^200,(409|422)$/);
      }
    });

    it('tells the second of two editors, who keeps their text', async () => {
      for (const _ of ROUNDS) {
        const { firstPostId } = await newTopic();
        const editors = deployment.servers.map((server) => via(server, deployment.admin));
        const forms = await Promise.all(editors.map((editor) => editor.get(`/p/${firstPostId}/edit`)));
        const pages = await Promise.all(forms.map((form, n) => form.submit(/^Save/, { body: `Version ${n}` })));
        assert.deepEqual(statusesOf(pages), [200, 409]);
        const second = pages.findIndex((page) => page.status === 409);
        assert.equal(pages[second].value('body'), `Version ${second}`);
        assert.match((await editors[0].api('GET', `/posts/${firstPostId}`)).html, new RegExp(`Version ${1 - second}`));
      }
    });

    it('leave the forum sound', () => deployment.assertSound());
  });
}
