// What the rows of the route table act on. Each use makes a new one, so that no request spoils the next.
import { Secret, TOTP } from 'otpauth';
import { transact } from '../../../src/db/connection.ts';
import { digest } from '../../../src/db/queries.ts';
import { issueToken } from '../../../src/forum/accounts/tokens.ts';
import { seal } from '../../../src/forum/site/signatures.ts';
import { touchSite } from '../../../src/forum/site/site.ts';
import { optionId } from '../../../src/forum/store/polls.ts';
import type { Person } from '../../support/client.ts';
import { PASSWORD } from '../../support/forum.ts';
import { picture, upload } from '../pictures.ts';
import type { Prop, Stage } from './stage.ts';

const newest = async ({ forum }: Stage, table: string) => (await forum.db(table).max({ id: 'id' }).first()).id;

/** A guest has nothing of their own, and tries the author's. */
const owner = ({ author }: Stage, person: Person) => (person.id ? person : author);

export const unique =
  (stem: string): Prop =>
  (stage) =>
    stage.unique(stem);
export const address: Prop = (stage) => `${stage.unique('someone')}@example.org`;
export const image: Prop = () => picture();

export const general: Prop = ({ forum }) => forum.general;
export const vault: Prop = (stage) => stage.vault;
export const category: Prop = ({ forum }) => forum.category();
export const sample: Prop = async ({ forum }) => forum.settings({ sampleCategoryId: await forum.category() });

const started = ({ author, forum }: Stage, more = {}) => author.startTopic(forum.general, 'Beans', 'Sow them.', more);
const startedInVault = ({ forum, vault }: Stage) => forum.admin.startTopic(vault);

export const topic: Prop = async (stage) => (await started(stage)).id;
export const post: Prop = async (stage) => (await started(stage)).firstPostId;
export const reply: Prop = async (stage) => (await stage.author.reply(await started(stage))).id;
export const privateTopic: Prop = async (stage) => (await startedInVault(stage)).id;
export const privatePost: Prop = async (stage) => (await startedInVault(stage)).firstPostId;
const announced = async ({ admin }, categoryId: number) =>
  (await admin.startTopic(categoryId, 'Notice', 'Read this.', { announcement: true })).id;
export const announcement: Prop = ({ forum }) => announced(forum, forum.general);
export const privateAnnouncement: Prop = ({ forum, vault }) => announced(forum, vault);
const polled = async (person: Person, categoryId: number) => {
  const topic = await person.startTopic(categoryId, 'Beds', 'Where?', {
    poll: { question: 'Which?', options: ['North', 'South'], named: true },
  });
  await person.api('PUT', `/topics/${topic.id}/vote`, { optionIds: [topic.poll.options[0].id] });
  return topic;
};
export const pollTopic: Prop = async ({ author, forum }) => (await polled(author, forum.general)).id;
export const pollPost: Prop = async ({ author, forum }) => (await polled(author, forum.general)).firstPostId;
export const privatePollTopic: Prop = async ({ forum, vault }) => (await polled(forum.admin, vault)).id;
export const privatePollPost: Prop = async ({ forum, vault }) => (await polled(forum.admin, vault)).firstPostId;
/** Of the poll that was made for the same request. */
export const option: Prop = async (stage) => optionId({ id: await newest(stage, 'polls') }, 1);
export const answer: Prop = async ({ author, forum }) =>
  (await author.reply(await author.startTopic(await forum.category(undefined, { takesAnswers: true })))).id;
export const heldPost: Prop = async (stage) => (await stage.author.reply(await started(stage), 'holdme')).id;

export const lockedPost: Prop = async (stage) => {
  const { id, firstPostId } = await started(stage);
  await stage.forum.admin.act('/topic-changes', { verb: 'lock', filter: { ids: [id] } });
  return firstPostId;
};

export const tag: Prop = async (stage) => {
  const name = stage.unique('tag');
  await started(stage, { tags: [name] });
  return name;
};

const edited = async (person: Person, categoryId: number) => {
  const { firstPostId } = await person.startTopic(categoryId);
  await person.api('PATCH', `/posts/${firstPostId}`, { body: 'Second thoughts.' });
  return firstPostId;
};

export const editedPost: Prop = ({ author, forum }) => edited(author, forum.general);

/** Done before any suspension began. */
async function whileFree({ forum }: Stage, { id }: Person, work) {
  const account = () => forum.db('members').where({ id });
  const standing = await account().first('suspended_until');
  await account().update({ suspended_until: null });
  const made = await work();
  await account().update(standing);
  return made;
}

export const ownPost: Prop = (stage, person) =>
  whileFree(stage, owner(stage, person), () => edited(owner(stage, person), stage.forum.general));

export const ownConversation: Prop = (stage, person) =>
  whileFree(
    stage,
    owner(stage, person),
    async () => (await (await stage.forum.member()).converse([owner(stage, person)])).id,
  );
export const conversation: Prop = (stage) => ownConversation(stage, stage.author);
export const withTeam: Prop = async ({ forum, author }) =>
  (await forum.admin.converse([author], 'Hello', { asTeam: true })).id;
export const ownWithTeam: Prop = async (stage, person) =>
  (await (await stage.forum.member(undefined, 'admin')).converse([owner(stage, person)], 'Hello', { asTeam: true })).id;
export const receivedMessage: Prop = async (stage, person) => {
  await ownConversation(stage, person);
  return newest(stage, 'private_messages');
};
export const privateMessage: Prop = (stage) => receivedMessage(stage, stage.author);
export const reportedMessage: Prop = async (stage, person) => {
  const id = await privateMessage(stage, person);
  await stage.author.api('POST', `/messages/${id}/reports`, { reason: 'Rude' });
  return id;
};
export const memberName: Prop = async ({ forum }) => (await forum.member()).name;

const attached = async (person: Person, categoryId: number) => {
  const { url, key } = await person.sendFile('notes.txt', 'Sow in May');
  await person.startTopic(categoryId, 'Notes', `[Notes](${url})`);
  return key;
};
export const publicFile: Prop = ({ author, forum }) => attached(author, forum.general);
export const privateFile: Prop = ({ forum, vault }) => attached(forum.admin, vault);
export const ownFile: Prop = (stage, person) =>
  whileFree(stage, owner(stage, person), () => attached(owner(stage, person), stage.forum.general));

export const deletion: Prop = async (stage) =>
  (await stage.forum.admin.act('/topic-deletions', { filter: { ids: [(await started(stage)).id] } })).id;

export const deletedTopic: Prop = async (stage, person) => {
  await deletion(stage, person);
  return newest(stage, 'topics');
};

export const deletedReply: Prop = async (stage, person) => {
  const id = await reply(stage, person);
  await stage.forum.admin.api('DELETE', `/posts/${id}`);
  return id;
};

const invited = ({ forum }: Stage) => forum.admin.api('POST', '/mod/invitations');

export const invitation: Prop = async (stage) => (await invited(stage)).id;
export const invitationToken: Prop = async (stage) => (await invited(stage)).url.split('/').at(-1);

export const range: Prop = (stage) => `2001:db8:${stage.unique('')}::/48`;

export const block: Prop = async (stage, person) => {
  await stage.forum.admin.act('/blocks', { range: range(stage, person) });
  return newest(stage, 'address_blocks');
};

const shownImage = async (person: Person, categoryId: number) => {
  const url = await upload(person);
  await person.startTopic(categoryId, 'A picture', `![Beans](${url})`);
  return /\w{32}/.exec(url)[0];
};

export const publicImage: Prop = ({ author, forum }) => shownImage(author, forum.general);
export const privateImage: Prop = ({ forum, vault }) => shownImage(forum.admin, vault);

export const authorId: Prop = ({ author }) => author.id;
export const authorName: Prop = ({ author }) => author.name;
export const anAdmin: Prop = async ({ forum }) => (await forum.member(undefined, 'admin')).id;
export const member: Prop = async ({ forum }) => (await forum.member()).id;

const memberWith =
  (columns: object): Prop =>
  async ({ forum }) => {
    const { id } = await forum.member();
    await forum.db('members').where({ id }).update(columns);
    return id;
  };

export const applicant = memberWith({ state: 'pending' });
export const suspendedMember = memberWith({ suspended_until: Date.UTC(2999, 0) });

const warn = async ({ forum }: Stage, { id }: Person) =>
  (await forum.admin.act(`/members/${id}/warning`, { reason: 'Be kind' })).id;

export const ownNotice: Prop = (stage, person) => warn(stage, owner(stage, person));
export const notice: Prop = (stage) => warn(stage, stage.author);

export const appeal: Prop = async (stage, person) =>
  (await stage.author.api('POST', `/me/notices/${await deletion(stage, person)}/appeal`, { body: 'Why?' })).id;

export const message: Prop = async (stage) => {
  await stage.author.post('/contact', { body: 'Hello, staff.' });
  return newest(stage, 'reviews');
};

export const rule: Prop = async (stage) =>
  (await stage.forum.admin.api('POST', '/mod/words', { pattern: stage.unique('weed') })).id;

/** Those who may not start one are given the admin's. */
export const ownCheck: Prop = async (stage, person) => {
  const started = await person.post('/mod/words/checks', { pattern: 'weed' });
  if (!started.path.startsWith('/mod/words/checks/')) await check(stage, person);
  return newest(stage, 'word_checks');
};

export const check: Prop = async (stage) => {
  await stage.forum.admin.post('/mod/words/checks', { pattern: 'weed' });
  return newest(stage, 'word_checks');
};

export const role: Prop = async (stage) =>
  (await stage.forum.admin.api('POST', '/mod/roles', { name: stage.unique('Circle ') })).id;

export const pageSlug: Prop = async (stage) => {
  const slug = stage.unique('rules');
  await stage.forum.admin.post('/mod/pages/new', { title: 'Rules', slug, body: 'Be kind.' });
  return slug;
};

export const page: Prop = async (stage, person) => {
  await pageSlug(stage, person);
  return newest(stage, 'pages');
};

/** A page of rules, which every account counts as having accepted, so that the other rows can go on. */
export const rules: Prop = async (stage, person) =>
  stage.forum.settings({ rulesPageId: await page(stage, person), rulesSince: -1 });

const issue = ({ forum }: Stage, { id }: Person, purpose) => transact(forum.db, (trx) => issueToken(trx, id, purpose));

export const link =
  (purpose: 'reset' | 'verify'): Prop =>
  async (stage) =>
    issue(stage, await stage.forum.member(), purpose);

export const unsubscription: Prop = async ({ forum, author }) =>
  seal(await forum.forum.site(), 'unsubscribe', `${author.id}-mail_replies`);

export const setupToken: Prop = (stage) =>
  transact(stage.forum.db, async (trx) => {
    await trx('site').update({ setup_token: 'first-admin' });
    await touchSite(trx);
    return 'first-admin';
  });

export const ownApiToken: Prop = async (stage, person) => {
  await issue(stage, owner(stage, person), 'api');
  return newest(stage, 'tokens');
};

export const apiToken: Prop = (stage) => ownApiToken(stage, stage.author);
export const ownSignIn: Prop = (stage, person) => digest(owner(stage, person).cookies.get('folkmoot'));
export const signIn: Prop = (stage) => ownSignIn(stage, stage.author);

const totp = new TOTP({ secret: new Secret() });

export const code: Prop = () => totp.generate();

export const enrolment: Prop = async ({ forum }, { id }) =>
  seal(await forum.forum.site(), `enrol ${id}`, totp.secret.base32);

/** Gives the password of an account with two-step sign-in, and returns the code that is now asked for. */
export const awaitedCode: Prop = async ({ forum }, person) => {
  const { id, name } = await forum.member();
  await forum.db('members').where({ id }).update({ totp_secret: totp.secret.base32 });
  await person.post('/login', { login: name, password: PASSWORD });
  return totp.generate();
};
