// What members do. Each move tells the model only what its author meant by it.
import { PASSWORD } from '../../support/forum.ts';
import { Refused, type Table } from './table.ts';

const MOST_PLAYERS = 5;

export function memberMoves(table: Table) {
  const { model, pick, focus, staff } = table;
  const mayWrite = (account, categoryId) => !model.isSilenced(account) && model.reads(account, categoryId);
  const writersIn = (categoryId) => table.players.filter((account) => mayWrite(account, categoryId));
  const categoryOf = (post) => model.topicAround(post).category;
  const isInAuthorsReach = (post) => writersIn(categoryOf(post)).includes(post.author);

  /** Where no other member may write, staff do. No rule holds their posts. */
  function draft(categoryId, wantsHeld, answered = null) {
    const writers = writersIn(categoryId).filter((account) => account !== answered);
    const author = writers.length > 0 ? pick(writers) : staff;
    return { author, ...wording(wantsHeld && author !== staff) };
  }

  function wording(held) {
    const marker = model.marker();
    return { marker, held, body: `tale ${marker}${held ? ' casino' : ''}` };
  }

  function enter(id, parent, { author, marker, held }) {
    const post = { id, parent, author, held, removedBy: null, texts: [] };
    model.posts.set(id, post);
    post.text = model.write(marker, author, post);
    return table.turnTo(post);
  }

  async function start(held) {
    const categories = [...model.categories.keys()];
    const category = pick(table.plotting ? categories.filter((id) => writersIn(id).length > 1) : categories);
    const [text, title] = [draft(category, held), model.marker()];
    const { author, body } = text;
    const { id, firstPostId } = await table.send(author, 'POST', '/topics', { categoryId: category, title, body });
    const topic = { id, category, author, opening: firstPostId, removedBy: null, mergedInto: null, texts: [] };
    model.topics.set(id, topic);
    enter(firstPostId, null, text);
    model.write(title, author, topic);
  }

  async function reply(held) {
    const parent = table.aimAtPost();
    const text = draft(categoryOf(parent), held, parent.author);
    const path = `/topics/${model.topicOf(parent.id)}/posts`;
    enter((await table.send(text.author, 'POST', path, { body: text.body, parentId: parent.id })).id, parent.id, text);
  }

  async function edit(held) {
    const posts = [...model.visiblePosts, ...model.heldPosts].map((id) => model.posts.get(id));
    const post = table.turnTo(table.aim('post', posts.filter(isInAuthorsReach)));
    const { marker, body } = wording(held);
    await table.send(post.author, 'PATCH', `/posts/${post.id}`, { body });
    const text = model.write(marker, post.author, post);
    if (post.held || !held) model.decide(null, post, 'text', text);
  }

  async function appeal(kind) {
    const notices = [];
    for (const account of table.players) {
      for (const item of (await account.person.api('GET', '/me/inbox')).items) {
        const id = Number(item.url?.split('/').at(-1));
        const stands = model.actions.some((action) => action.id === id && !action.undone);
        if (item.kind === kind && stands && !account.appealed?.includes(id)) notices.push({ account, id });
      }
    }
    const latest = notices.filter(({ id }) => id === focus.action);
    const { account, id } = pick(latest.length > 0 ? latest : notices);
    account.appealed = [...(account.appealed ?? []), id];
    focus.appeal = (await table.send(account, 'POST', `/me/notices/${id}/appeal`, { body: 'Unfair.' })).id;
  }

  return {
    start: () => start(false),
    startHeld: () => start(true),
    reply: () => reply(false),
    replyHeld: () => reply(true),
    edit: () => edit(false),
    editHeld: () => edit(true),
    appeal: () => appeal('notice'),
    appealAsBystander: () => appeal('bystander'),

    async withdraw() {
      const post = table.aimAtPost(isInAuthorsReach);
      const { actionId } = await table.send(post.author, 'DELETE', `/posts/${post.id}`);
      model.decide(model.log(actionId, 'withdraw'), post, 'removedBy', actionId);
    },
    async restoreOwn() {
      const posts = [...model.posts.values()].filter((post) => model.isWithdrawn(post) && !post.author.erased);
      const post = table.turnTo(table.aim('post', posts));
      const { person } = post.author;
      const { status, notice } = await person.post(`/actions/${post.removedBy}/undo`);
      table.story.push(`${person.name} (${person.id}): /actions/${post.removedBy}/undo → ${status} ${notice}`);
      if (status !== 200) throw new Refused(notice);
      // The model keeps a silenced author's post deleted, so that the checks find it if the forum did not.
      if (model.isSilenced(post.author)) return;
      model.undo(post.removedBy);
      model.choose(null, [post.text]);
    },
    async report() {
      const reportersOf = (post) =>
        writersIn(categoryOf(post)).filter(
          (each) => each !== post.author && !model.openReports.some((r) => r.post === post && r.reporter === each),
        );
      const post = table.aimAtPost((each) => reportersOf(each).length > 0);
      const [reporter, note] = [pick(reportersOf(post)), `Report ${model.reports.length + 1}.`];
      await table.send(reporter, 'POST', `/posts/${post.id}/reports`, { reason: note });
      model.reports.push({ post, reporter, note, text: post.text, settled: false });
    },
    async erase() {
      const account = table.aim('account', table.players.length > 3 ? table.players : []);
      await table.submit(account, '/settings/data', /^Erase/, { currentPassword: PASSWORD });
      Object.assign(account, { erased: true, forgotten: !account.suspended });
    },
    async registerAgain() {
      const gone = model.accounts.filter((account) => account.erased || account.suspended);
      const { mailbox } = table.aim('account', table.players.length < MOST_PLAYERS ? gone : []);
      const tag = model.accounts.filter((account) => account.mailbox === mailbox).length + 1;
      const pending = model.isSanctioned(mailbox);
      focus.account = table.seat(await table.register(mailbox.replace('@', `+${tag}@`)), { mailbox, pending });
      return pending ? 'registerAgain under a sanction' : undefined;
    },
  };
}
