// Each kept forum is served by today's command, a few minutes after the release left it.
import assert from 'node:assert/strict';
import { after, before, describe, test } from 'node:test';
import { eventually } from '../support/client.ts';
import { useSmtp } from '../support/smtp.ts';
import { ask, lostFromAnswer } from './answers.ts';
import { BACKUP, DATABASE, keptReleases } from './kept.ts';

for (const release of keptReleases()) {
  for (const source of [DATABASE, BACKUP]) {
    describe(`${release.name}/${source}`, () => {
      const facts = release.json('facts.json');
      const { people, password, ids, links } = facts;
      const smtp = useSmtp();
      let forum;
      const as = (name: string) => forum.visitor(people[name]);
      const html = async (postId: number) => (await as('guest').api('GET', `/posts/${postId}`)).html;
      const found = async (q: string) =>
        (await as('guest').all(`/search?q=${encodeURIComponent(q)}`)).map((hit) => hit.postId);
      const isSignedIn = async (person) => (await person.get('/settings')).path === '/settings';

      before(async () => {
        forum = await release.open(source);
        await forum.serve({ SMTP_URL: smtp.url });
      });
      after(() => forum?.close());

      // A job does this, and the next test needs it done. Topic 6 is the one about blight.
      test('stored mentions come to link to their members, and stored images get their size', async () => {
        const mention = `<a class="mention" href="/u/~${people.lovage.id}">@lovage</a>`;
        const posts = async () => (await as('quince').all('/topics/6/posts')).map((post) => post.html).join('');
        await eventually(async () => (await posts()).includes(mention), 'the mention');
        assert.match(await posts(), /alt="Leaf" width="48" height="32"/);
      });

      // Early, since the tests after these two change the forum.
      test('answers at least what the release did', async () => {
        const [answers, lost] = [Object.entries(release.json('answers.json.gz')), []];
        assert.notEqual(answers.length, 0);
        for (const [question, answer] of answers)
          lost.push(...lostFromAnswer(answer, await ask(forum, people, question), question));
        assert.deepEqual(lost, []);
      });

      test('pages show what the API does not', async () => {
        for (const [name, path, text] of facts.shown)
          assert.ok((await as(name).get(path)).text.includes(text), `${path} lacks "${text}"`);
      });

      test('every defence is off, and is offered', async () => {
        assert.deepEqual(Object.values(await as('quince').api('GET', '/mod/defences')).filter(Boolean), []);
        assert.match((await as('quince').get('/mod')).text, /Stop a wave of spam/);
      });

      test('the queued letters are delivered, and the one given up only when staff retry it', async () => {
        const arrival = ({ to, says }) =>
          eventually(
            () => smtp.messages.some((each) => each.recipients.includes(to) && each.text.includes(says)),
            `"${says}" to reach ${to}`,
            20_000,
          );
        for (const letter of facts.letters) await arrival(letter);
        assert.equal(smtp.messages.length, facts.letters.length);
        await as('quince').post('/mod/mail/retry');
        await arrival(facts.givenUp);
      });

      test('a session and an API token are still their member’s', async () => {
        assert.equal(await isSignedIn(as('fennel')), true);
        assert.equal((await as('fennel').api('GET', '/me')).id, people.fennel.id);
      });

      test('a password signs in', async () => {
        const person = as('guest');
        await person.post('/login', { login: 'fennel', password: 'not the password' });
        assert.equal(await isSignedIn(person), false);
        await person.post('/login', { login: 'fennel', password });
        assert.equal(await isSignedIn(person), true);
      });

      test('two-step sign-in takes the app’s code, and a recovery code once', async () => {
        const { name, secret, recoveryCodes } = facts.twoStep;
        const admits = async (code: string) => {
          const person = as('guest');
          assert.equal((await person.post('/login', { login: name, password })).path, '/login/code');
          await person.post('/login/code', { code });
          return isSignedIn(person);
        };
        assert.equal(await admits(forum.code(secret)), true);
        assert.equal(await admits(recoveryCodes[0]), true);
        assert.equal(await admits(recoveryCodes[0]), false);
      });

      test('links that the release gave out still work', async () => {
        const person = as('guest');
        await person.post(links.reset.path, { password: 'a brand new password' });
        await person.post('/login', { login: links.reset.name, password: 'a brand new password' });
        assert.equal(await isSignedIn(person), true);

        const account = async (name: string) => JSON.parse((await as(name).get('/settings/data.json')).html).account;
        await as('guest').post(links.verify.path);
        assert.equal((await account(links.verify.name)).email_verified, 1);
        await as('guest').request(links.unsubscribe.path, { method: 'POST' });
        assert.equal((await account(links.unsubscribe.name)).mail_moderation, 0);
      });

      test('the images download byte for byte', async () => {
        for (const { path, base64 } of facts.images)
          assert.equal(Buffer.from(await (await as('guest').request(path)).arrayBuffer()).toString('base64'), base64);
      });

      test('search finds text in every script', async () => {
        for (const { q, postId } of facts.searches) assert.ok((await found(q)).includes(postId), q);
      });

      test('suspensions, a private category and the word rules still hold', async () => {
        const reply = async (name: string, body: string) =>
          (await as(name).call('POST', `/topics/${ids.topic}/posts`, { body })).status;
        for (const name of Object.values(facts.suspended)) assert.equal(await reply(name, 'Let me in.'), 403, name);
        assert.equal(await reply('sorrel', `Try ${facts.blockedWord}.`), 422);
        assert.equal((await as('sorrel').call('GET', `/topics/${ids.privateTopic}`)).status, 404);
      });

      test('a form that is sent again is not posted twice', async () => {
        const { name, path, fields } = facts.submission;
        const posts = () => as('guest').all(`/topics/${ids.topic}/posts`);
        const earlier = await posts();
        assert.equal((await as(name).post(path, fields)).status, 200);
        assert.deepEqual(await posts(), earlier);
      });

      test('the held edit and the held post can be approved', async () => {
        const { heldEdit, heldPost } = facts;
        assert.equal((await html(heldEdit.postId)).trim(), `<p>${heldEdit.before}</p>`);
        assert.equal((await as('guest').call('GET', `/posts/${heldPost.postId}`)).status, 404);
        await as('medlar').act('/verdicts', { verdict: 'approve', ids: [heldEdit.postId, heldPost.postId] });
        assert.equal((await html(heldEdit.postId)).trim(), `<p>${heldEdit.after}</p>`);
        assert.equal((await as('guest').api('GET', `/posts/${heldPost.postId}`)).state, 'published');
      });

      test('the deletion can be undone', async () => {
        const { actionId, topicId, posts, word } = facts.undoable;
        assert.equal((await as('guest').call('GET', `/topics/${topicId}`)).status, 404);
        await as('medlar').undo({ id: actionId });
        assert.equal((await as('guest').all(`/topics/${topicId}/posts`)).length, posts);
        assert.equal((await found(word)).length, 1);
      });

      test('the appeal can be granted', async () => {
        const { id, postId, text } = facts.appeal;
        assert.equal((await as('guest').call('GET', `/posts/${postId}`)).status, 404);
        await as('quince').act(`/appeals/${id}/decision`, { grant: true });
        assert.ok((await html(postId)).includes(text));
      });

      test('an import knows the messages that it had, and the ancestor that it lacked', async () => {
        const { category, orphan } = facts.archive;
        const report = await forum.run(['import', 'mbox', release.path('later.mbox'), '--category', category]);
        assert.match(report, /Imported 1 message,/);
        const { parentId } = await as('guest').api('GET', `/posts/${orphan}`);
        assert.ok((await html(parentId)).includes(facts.archive.ancestor));
      });

      test('after all this the forum is sound, and has met no fault', async () => {
        assert.equal(await forum.run(['check']), 'No problems found.\n');
        assert.deepEqual(
          forum.server.log.filter((line) => line.level >= 50),
          [],
        );
      });
    });
  }
}
