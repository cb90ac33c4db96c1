import assert from 'node:assert/strict';
import { before, describe, it } from 'node:test';
import { Person } from '../support/client.ts';
import { type Deployment, via } from './deployment.ts';

/** Every server has a page in its caches, one of them takes a change, and the very next request to each sees it. */
export function freshness(deployment: Deployment) {
  describe('freshness', () => {
    let members: Person[];
    before(async () => {
      members = await deployment.members(2);
    });

    /** The topic as a guest and as a member, from each server, over enough connections to reach each worker. */
    const copiesOf = (topic) =>
      Promise.all(
        deployment.servers
          .flatMap((server) =>
            Array(3)
              .fill([new Person(server.url), via(server, members[0])])
              .flat(),
          )
          .map((reader) => reader.get(`/t/${topic.id}/a-topic`)),
      );

    async function assertTurns(topic, shows: (page) => boolean, change: () => Promise<unknown>) {
      // A cache keeps a page from its second use on.
      for (let use = 0; use < 3; use++) assert.deepEqual(new Set((await copiesOf(topic)).map(shows)), new Set([false]));
      await change();
      assert.deepEqual(new Set((await copiesOf(topic)).map(shows)), new Set([true]));
    }

    it('shows a post, an edit, a new rule and a deletion', async () => {
      const { admin, general } = deployment;
      const topic = await admin.startTopic(general);
      let path: string;
      const says = (text: string) => (page) => page.text.includes(text);
      await assertTurns(topic, says('Sow peas'), async () => {
        path = `/posts/${(await admin.reply(topic, 'Sow peas.')).id}`;
      });
      await assertTurns(topic, says('Sow nettles'), () => admin.api('PATCH', path, { body: 'Sow nettles.' }));
      await assertTurns(topic, says('Sow XXXX'), () => admin.api('POST', '/mod/words', { pattern: 'nettles' }));
      await assertTurns(
        topic,
        (page) => !page.text.includes('Sow'),
        () => admin.api('DELETE', path),
      );
    });

    it('hides a deleted topic, and one whose category has become private', async () => {
      const { admin } = deployment;
      const category = await deployment.category();
      const [deleted, hidden] = [await admin.startTopic(category), await admin.startTopic(category)];
      const gone = (page) => page.status === 404;
      await assertTurns(deleted, gone, () => admin.act('/topic-deletions', { filter: { ids: [deleted.id] } }));
      await assertTurns(hidden, gone, async () =>
        (await admin.get(`/mod/categories/${category}`)).submit('Save category', { readBy: 'roles' }),
      );
    });

    it('serves no member’s page to anyone else', async () => {
      const topic = await deployment.admin.startTopic(deployment.general);
      const readers = deployment.servers.flatMap((server) => [
        ...members.map((member) => via(server, member)),
        new Person(server.url),
      ]);
      const visit = async (reader: Person) => {
        const { $ } = await reader.get(`/t/${topic.id}/a-topic`);
        const named = members.map(({ name }) => name).filter((name) => $(`a[href="/u/${name}"]`).length > 0);
        assert.deepEqual(named, reader.name ? [reader.name] : []);
      };
      for (let round = 0; round < 10; round++) await Promise.all(readers.map(visit));
    });
  });
}
