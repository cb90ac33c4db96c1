import assert from 'node:assert/strict';
import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { request } from 'node:http';
import { text } from 'node:stream/consumers';
import { after, before, describe, it } from 'node:test';
import { crc32 } from 'node:zlib';
import { packagePath } from '../../config/root.ts';
import { eventually, type Person } from '../support/client.ts';
import { enrol, useForum } from '../support/forum.ts';
import { freePort } from '../support/ports.ts';
import { encode } from '../support/visitor.ts';
import { picture, sendImage } from './pictures.ts';

const MB = 2 ** 20;
const HEAP_MB = 96;

const times = (n: number, each: (n: number) => unknown) => Array.from({ length: n }, (_, index) => each(index + 1));

/** A few bytes whose header claims a vast picture. */
async function vastPicture() {
  const png = Buffer.from(await (await picture()).arrayBuffer());
  png.writeUInt32BE(10_000, 16);
  png.writeUInt32BE(10_000, 20);
  png.writeUInt32BE(crc32(png.subarray(12, 29)), 29);
  return new Blob([png]);
}

/** Sends the start of a body and waits, as a refusal must not need the rest. */
async function startSending(url: string, headers: object, start: string) {
  const sending = request(url, { method: 'POST', headers }).on('error', () => {});
  sending.write(start);
  const [response] = await once(sending, 'response');
  const answer = { status: response.statusCode, text: await text(response) };
  sending.destroy();
  return answer;
}

const TEXTS: [what: string, body: string, says: RegExp][] = [
  ['a post that is too long', 'a'.repeat(50_001), /limit is 50,000/],
  ['quotes nested too deeply', `${'>'.repeat(21)} deep`, /at most 20 levels/],
  ['quotes nested without end', `${'>'.repeat(49_000)} deep`, /at most 20 levels/],
  ['lists nested without end', `${'- '.repeat(24_000)}deep`, /at most 20 levels/],
  ['emphasis nested without end', `${'*a '.repeat(8000)}b${' a*'.repeat(8000)}`, /at most 20 levels/],
  ['too many mentions', times(21, (n) => `@reader${n}`).join(' '), /at most 20 members/],
  ['too many images', times(21, (n) => `![](/uploads/${String(n).padStart(32, '0')}.webp)`).join(' '), /20 images/],
  ['too many links', '[a](/b) '.repeat(2001), /at most 2,000 links/],
  ['one long link used many times', `${'[a] '.repeat(1900)}\n\n[a]: /${'b'.repeat(30_000)}`, /200,000 characters/],
  ['a table that pads itself', `${'|a'.repeat(3000)}\n${'|-'.repeat(3000)}\n${'b\n'.repeat(9000)}`, /10,000 cells/],
];

function refusesWhatIsTooLarge(forum, admin: () => Person) {
  // A server that has just started tidies up, which takes the lock in the site's row.
  const content = async () => ({ ...(await forum.snapshot()), site: null });

  async function assertRefused(status: number, says: RegExp, attempt: () => Promise<{ status: number; text: string }>) {
    const before = await content();
    const answer = await attempt();
    assert.equal(answer.status, status);
    assert.match(answer.text, says);
    assert.deepEqual(await content(), before);
  }
  const call = (method: string, path: string, input?: object) => async () => {
    const { status, body } = await admin().call(method, path, input);
    return { status, text: body.detail };
  };
  const start = (more: object) =>
    call('POST', '/topics', { categoryId: forum.general, title: 'Big', body: 'Text', ...more });
  const upload = (image: Blob) => async () => {
    const response = await sendImage(admin(), image);
    return { status: response.status, text: await response.text() };
  };

  for (const [what, body, says] of TEXTS) it(`refuses ${what}`, () => assertRefused(422, says, start({ body })));

  it('accepts a post at the limits', async () => {
    const body = `${'>'.repeat(20)} deep\n\n${times(20, (n) => `@reader${n}`).join(' ')}\n\n`.padEnd(50_000, '[a');
    const { id } = await admin().startTopic(forum.general, 't'.repeat(255), body);
    assert.equal((await admin().get(`/t/${id}`)).status, 200);
  });

  it('refuses a body that is declared too large, without reading it', async () => {
    const declared = (path: string, type: string) => () =>
      startSending(admin().root + path, { 'content-type': type, 'content-length': 4000 * MB }, 'a');
    await assertRefused(413, /limit of 2 MB/, declared('/api/v1/topics', 'application/json'));
    await assertRefused(413, /limit of 2 MB/, declared('/login', 'application/x-www-form-urlencoded'));
    await assertRefused(413, /limit of 30 MB/, declared('/uploads', 'multipart/form-data; boundary=b'));
  });

  it('refuses a body of undeclared size once it passes the limit', () =>
    assertRefused(413, /limit of 2 MB/, () => startSending(`${admin().root}/login`, {}, 'a'.repeat(2 * MB + 1))));

  it('refuses multipart text once its fields together pass the limit', () => {
    const part = (name: string) =>
      `--b\r\nContent-Disposition: form-data; name="${name}"\r\n\r\n${'a'.repeat(MB + 1)}\r\n`;
    const headers = { 'content-type': 'multipart/form-data; boundary=b' };
    return assertRefused(413, /limit of 2 MB/, () =>
      admin().get('/new', { method: 'POST', headers, body: `${part('a')}${part('b')}--b--\r\n` }),
    );
  });

  it('refuses an image with too many bytes or pixels, and what is no image', async () => {
    await assertRefused(422, /larger than 30 MB/, upload(new Blob([await picture(), Buffer.alloc(30 * MB)])));
    await assertRefused(422, /more than 52 megapixels/, upload(await vastPicture()));
    await assertRefused(422, /not a JPEG/, upload(new Blob(['<svg xmlns="http://www.w3.org/2000/svg"/>'])));
  });

  it('refuses lists that are too long', async () => {
    const deleting = (n: number) => call('POST', '/mod/topic-deletions', { filter: { ids: times(n, (id) => id) } });
    await assertRefused(422, /at most 1,000/, deleting(1001));
    await assertRefused(422, /at most 1,000/, deleting(250_000));
    await assertRefused(422, /at most 10 tags/, start({ tags: times(11, (n) => `tag${n}`) }));
    await assertRefused(422, /larger than 1 MB/, async () => {
      const body = encode({ _csrf: await admin().token(), file: new Blob(['weed\n'.repeat(300_000)]) }, true);
      return admin().get('/mod/words/import', { method: 'POST', body });
    });
  });

  it('refuses a long list of wrong things without a complaint for each', async () => {
    const wrong = Array(900_000).fill(0);
    await assertRefused(422, /^.{1,1000}$/, start({ tags: wrong }));
    await assertRefused(422, /^.{1,1000}$/, call('POST', '/mod/topic-deletions', { filter: { ids: wrong } }));
  });

  it('refuses a page number that is too high', async () => {
    for (const page of ['1000001', '9'.repeat(400)]) {
      await assertRefused(422, /from 1 to 1,000,000/, call('GET', `/topics?page=${page}`));
      await assertRefused(422, /from 1 to 1,000,000/, () => admin().get(`/?page=${page}`));
    }
    assert.deepEqual((await admin().api('GET', '/topics?page=1000000')).items, []);
  });
}

describe('size limits', () => {
  const forum = useForum();
  refusesWhatIsTooLarge(forum, () => forum.admin);

  describe(`in a server process with a heap of ${HEAP_MB} MB`, () => {
    let server: ChildProcess;
    let exited: Promise<unknown>;
    let admin: Person;

    before(async () => {
      const port = await freePort();
      const env = { ...process.env, ...forum.env, PORT: String(port), LOG_LEVEL: 'silent' };
      const args = [`--max-old-space-size=${HEAP_MB}`, packagePath('dist/folkmoot.js'), 'serve'];
      server = spawn(process.execPath, args, { env, stdio: ['ignore', 'ignore', 'inherit'] });
      exited = once(server, 'exit');
      admin = await enrol(forum.forum, `http://127.0.0.1:${port}`, 'tansy', 'admin');
      await eventually(() => admin.get('/healthz').catch(() => false), 'the server to start');
    });
    after(() => {
      server.kill('SIGKILL');
      return exited;
    });

    refusesWhatIsTooLarge(forum, () => admin);

    it('is still serving after all that', async () => {
      assert.equal((await admin.get('/healthz')).status, 200);
    });
  });
});
