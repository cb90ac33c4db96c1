import assert from 'node:assert/strict';
import { randomInt, randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { transact } from '../../src/db/connection.ts';
import { storeTopic } from '../../src/forum/store/posts.ts';
import { eventually, type Person } from '../support/client.ts';
import { encode } from '../support/visitor.ts';
import { type Deployment, via } from './deployment.ts';

const MEMBERS = 16;
/** More than two batches, so that a deletion and its undo each go on as a job. */
const SWEPT_TOPICS = 1100;
const PATIENCE_MS = 180_000;
/** No answer, posted, posted by form, its topic deleted meanwhile, and the database away. */
const EXPECTED = [0, 201, 303, 404, 503];

const pick = <T>(items: T[]): T => items[randomInt(items.length)];
/** Where no server answered, `fetch` fails with a TypeError whose cause is the network's error. */
const unanswered = (error) => (error instanceof TypeError && error.cause ? 0 : Promise.reject(error));

/**
 * Members post without pause while an admin deletes a large category's topics and undoes that, over and over.
 * Each request goes to any of `load.servers`.
 */
export async function startLoad(deployment: Deployment) {
  const { admin, general } = deployment;
  const swept = await deployment.category();
  const sweptPosts = await plantTopics(deployment, swept);
  const busy = await Promise.all(['Beans', 'Leeks', 'Plums'].map((title) => admin.startTopic(general, title)));
  const members = await deployment.members(MEMBERS);
  const tokens = await Promise.all(members.map((member) => member.token()));
  const acknowledged = new Set<string>();
  const statuses: Record<number, number> = {};
  let running = true;

  const anywhere = (person: Person) => via(pick(load.servers), person);

  async function attempt(body: string, send: () => Promise<{ status: number }>) {
    const status = await send().then((answer) => answer.status, unanswered);
    statuses[status] = (statuses[status] ?? 0) + 1;
    if (status === 201 || status === 303) acknowledged.add(body);
    const failed = status === 0 || status >= 500;
    if (failed) await sleep(100);
    return !failed;
  }

  async function post(member: Person, _csrf: string) {
    const body = `Marker ${randomUUID()}`;
    const call = (path, input) => attempt(body, () => anywhere(member).call('POST', path, { body, ...input }));
    const choice = randomInt(4);
    if (choice === 0) return call('/topics', { categoryId: general, title: 'Under load' });
    if (choice === 1) return call(`/topics/${pick(busy).id}/posts`, {});
    // A member sends a failed form again, not knowing whether it was stored. It must still be posted once.
    const path = `/p/${choice === 2 ? pick(busy).firstPostId : pick(sweptPosts)}/reply`;
    const form = { method: 'POST', body: encode({ _csrf, _once: randomUUID(), body }) };
    const send = () => anywhere(member).request(path, form).then(drained);
    while (running && !(await attempt(body, send)));
  }

  /** Goes by the log, since an order that got no answer may have been taken. Says whether all is back in place. */
  async function sweep() {
    const { status, body: log } = await anywhere(admin).call('GET', '/mod/actions');
    if (status !== 200) return false;
    const deletions = log.items.filter((action) => action.kind === 'topics.delete');
    const open = deletions.find((action) => action.state !== 'undone');
    if (open?.state === 'done') await anywhere(admin).call('POST', `/mod/actions/${open.id}/undo`);
    if (!open && running) await anywhere(admin).call('POST', '/mod/topic-deletions', { filter: { categoryId: swept } });
    return !open;
  }

  const load = {
    servers: deployment.servers,
    /** Waits until this many more posts have been acknowledged. */
    progress(posts: number) {
      const goal = acknowledged.size + posts;
      return eventually(() => acknowledged.size >= goal, `${posts} more posts`, PATIENCE_MS);
    },
    async stop() {
      running = false;
      await Promise.all(loops);
    },
    /** Stops, lets the jobs finish, shows that nothing is lost or doubled, and sums up what happened. */
    async verify() {
      await load.stop();
      await eventually(sweep, 'the bulk actions to finish', PATIENCE_MS);
      const sweeps = await deployment.open(async ({ db }) => {
        await eventually(async () => (await db('jobs')).length === 0, 'the jobs to finish', PATIENCE_MS);
        await assertStoredOnce(db, acknowledged);
        assert.equal((await db('topics').where({ category_id: swept, standing: 'live' })).length, SWEPT_TOPICS);
        return (await db('actions').where({ kind: 'topics.delete' })).length;
      });
      await deployment.assertSound();
      const unexpected = Object.keys(statuses).filter((status) => !EXPECTED.includes(Number(status)));
      const logged = deployment.servers.flatMap(({ log }) =>
        log.filter((line) => unexpected.includes(`${line.status}`)),
      );
      assert.deepEqual({ unexpected, logged }, { unexpected: [], logged: [] });
      assert.ok(sweeps > 0, 'no bulk action ran');
      return `${acknowledged.size} posts acknowledged, ${sweeps} bulk deletions undone, statuses ${JSON.stringify(statuses)}`;
    },
  };

  async function repeat(work: () => Promise<unknown>) {
    while (running) await work();
  }
  const loops = [
    ...members.map((member, n) => repeat(() => post(member, tokens[n]))),
    repeat(() => Promise.all([sweep().catch(unanswered), sleep(200)])),
  ];
  return load;
}

async function drained(response: Response) {
  await response.arrayBuffer();
  return response;
}

function plantTopics(deployment: Deployment, categoryId: number): Promise<number[]> {
  const [body, authorId] = ['Sown in bulk.', deployment.admin.id];
  const opening = { authorId, body, text: body, format: 'markdown', held: false, createdAt: Date.now() };
  return deployment.open(({ db }) =>
    transact(db, async (trx) => {
      const postIds = [];
      for (let n = 0; n < SWEPT_TOPICS; n++)
        postIds.push((await storeTopic(trx, { category_id: categoryId, title: `Row ${n}` }, opening)).post.id);
      return postIds;
    }),
  );
}

async function assertStoredOnce(db, acknowledged: Set<string>) {
  const stored: string[] = await db('posts').where('body', 'like', 'Marker %').pluck('body');
  const distinct = new Set(stored);
  assert.equal(stored.length, distinct.size, 'a post was stored twice');
  assert.deepEqual(
    [...acknowledged].filter((body) => !distinct.has(body)),
    [],
    'acknowledged posts are lost',
  );
  const headless = db('topics as t').leftJoin('posts as p', 'p.id', 't.first_post_id').whereNull('p.id');
  assert.deepEqual(await headless.pluck('t.id'), [], 'topics lack their first post');
}
