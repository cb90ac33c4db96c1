import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { transact } from '../../src/db/connection.ts';
import { useForum } from '../support/forum.ts';

describe('transactions that run together', () => {
  const site = useForum();

  test('one that fails takes only its own writes with it', async () => {
    const outcomes = await Promise.allSettled(
      ['a', 'b', 'c'].map((id) =>
        transact(site.db, async (trx) => {
          await trx('submissions').insert({ id, created_at: Date.now() });
          if (id === 'b') throw new Error('refused');
          return id;
        }),
      ),
    );
    assert.deepEqual(
      outcomes.map((outcome) => outcome.value ?? outcome.reason.message),
      ['a', 'refused', 'c'],
    );
    assert.deepEqual(await site.db('submissions').orderBy('id').pluck('id'), ['a', 'c']);
  });

  test('text that was rolled back is never shown under a later post’s id', async () => {
    const topic = await site.admin.startTopic(site.general);
    const edit = (body, more = {}) => site.admin.call('PATCH', `/posts/${topic.firstPostId}`, { body, ...more });
    const replies = await Promise.all(
      Array.from({ length: 12 }, (_, n) =>
        n % 3 === 2 ? edit('x', { revision: 99 }) : site.admin.reply(topic, `reply ${n}`),
      ),
    );
    const shown = new Map(
      (await site.admin.all(`/topics/${topic.id}/posts`)).map((post) => [post.id, post.html.trim()]),
    );
    for (const [n, reply] of replies.entries()) {
      assert.equal(reply.status ?? shown.get(reply.id), n % 3 === 2 ? 409 : `<p>reply ${n}</p>`);
    }
    assert.equal(shown.size, 9);
  });
});
