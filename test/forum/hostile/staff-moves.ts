// What a moderator does. Each move tells the model what they chose, on what they were shown.
import { markersIn } from './choices.ts';
import { Refused, type Table } from './table.ts';

export function queueMoves(table: Table) {
  const { model, site, focus } = table;
  /** An item of the queue as it was read, perhaps many steps ago. */
  let open = null;

  async function look(fits) {
    const items = (await site.admin.all('/mod/queue')).filter(fits);
    const posts = items.map(({ id }) => model.posts.get(id));
    const post = table.turnTo(table.aim('post', posts));
    const item = items[posts.indexOf(post)];
    const proposed = item.edit?.filter(({ change }) => change !== 'removed').map(({ text }) => text);
    const text = markersIn(proposed?.join('') ?? item.html).find((marker) => model.texts.get(marker).row === post);
    const reports = model.openReports.filter((report) => report.post === post);
    table.story.push(`The queue shows post ${post.id} with ${text}: ${item.reasons.map(({ kind }) => kind)}`);
    const hidden = item.held && Boolean(item.edit);
    return { post, text: model.texts.get(text), reports, hidden, shownAt: Date.now() };
  }

  async function leaveUp(verdict, { post, text, reports, hidden, shownAt }) {
    const { id } = await table.act(verdict, '/verdicts', { verdict, ids: [post.id], shownAt });
    // Rejecting the edit of a hidden post leaves its reports for another verdict.
    if (verdict === 'dismiss' && hidden) return;
    const stillOpen = model.openReports.filter((report) => reports.includes(report));
    for (const report of stillOpen) model.decide(id, report, 'settled', true);
    if (verdict !== 'approve') return;
    if (post.held) model.decide(id, post, 'held', false);
    if (post.text !== text && !post.texts.some((each) => each === post.text && each.number > text.number)) {
      model.decide(id, post, 'text', text);
    }
    model.choose(id, [text, ...model.topicAround(post).texts]);
  }

  const isReported = (item) => item.reasons.some(({ kind }) => kind === 'report');

  return {
    approve: async () => leaveUp('approve', await look((item) => item.held || item.edit)),
    reject: async () => leaveUp('dismiss', await look((item) => item.edit)),
    dismiss: async () => leaveUp('dismiss', await look(isReported)),
    async openQueue() {
      open = await look(() => true);
    },
    async approveLater() {
      const seen = table.pick(open ? [open] : []);
      open = null;
      await leaveUp('approve', seen);
    },
    async uphold() {
      const { post } = await look(() => true);
      const { id, kind } = await table.act('delete', '/verdicts', { verdict: 'delete', ids: [post.id] });
      model.decide(id, kind === 'topics.delete' ? focus.topic : post, 'removedBy', id);
    },
  };
}

export function contentMoves(table: Table) {
  const { model, pick, focus } = table;
  const elsewhere = (topic) => pick([...model.categories.keys()].filter((id) => id !== topic.category));
  const anyTopic = (but = null) => model.topics.get(pick(model.visibleTopics.filter((id) => id !== but?.id)));
  const oneOrTwo = (first, second) => [...new Set([first, pick([first, second])])];
  const idsOf = (rows) => rows.map(({ id }) => id);

  async function restore(of, what, rows) {
    const trash = [...rows.values()].filter((row) => row.removedBy && !row.purged);
    const row = table.aim(what, trash);
    const { id } = await table.act('restore', '/restorations', { of, ids: [row.id] });
    model.decide(id, row, 'removedBy', null);
    model.choose(id, row.opening ? model.textsOfTopic(row) : row.texts, row.author);
  }

  return {
    async move() {
      const topics = oneOrTwo(table.aimAtTopic(), anyTopic());
      const moveTo = elsewhere(topics[0]);
      const { id } = await table.act('move', '/topic-changes', {
        verb: 'move',
        moveTo,
        filter: { ids: idsOf(topics) },
      });
      for (const topic of topics) {
        model.decide(id, topic, 'category', moveTo);
        model.choose(id, model.textsOfTopic(topic), topic.author);
      }
    },
    async split() {
      const post = table.aimAtPost((each) => each.parent);
      const [from, title] = [focus.topic, model.marker()];
      const category = elsewhere(from);
      const { id, topicId } = await table.act('split', `/posts/${post.id}/split`, { title, categoryId: category });
      const topic = { id: topicId, category, author: post.author, opening: post.id, mergedInto: from.id, texts: [] };
      model.topics.set(topicId, topic);
      model.decide(id, topic, 'mergedInto', null);
      model.decide(id, post, 'parent', null);
      model.write(title, table.staff, topic);
      model.choose(id, model.textsUnder(post.id));
      focus.topic = topic;
    },
    async merge() {
      const topic = table.aimAtTopic();
      const into = anyTopic(topic);
      const { id } = await table.act('merge', `/topics/${topic.id}/merge`, { into: into.id });
      model.decide(id, topic, 'mergedInto', into.id);
      model.decide(id, model.posts.get(topic.opening), 'parent', into.opening);
      model.choose(id, model.textsUnder(topic.opening));
      focus.topic = into;
    },
    async deleteTopics() {
      const topics = oneOrTwo(table.aimAtTopic(), anyTopic());
      const { id } = await table.act('delete', '/topic-deletions', { filter: { ids: idsOf(topics) } });
      for (const topic of topics) model.decide(id, topic, 'removedBy', id);
    },
    async deletePosts() {
      const posts = oneOrTwo(table.aimAtPost(), model.posts.get(pick(model.visiblePosts)));
      const { id } = await table.act('delete', '/post-deletions', { filter: { ids: idsOf(posts) } });
      for (const post of posts) model.decide(id, post, 'removedBy', id);
    },
    restoreTopic: () => restore('topics', 'topic', model.topics),
    restorePost: () => restore('posts', 'post', model.posts),
    async purge() {
      await table.act(null, '/purges', { all: true });
      model.purge();
    },
  };
}

export function sanctionMoves(table: Table) {
  const { model, pick } = table;
  const members = () => model.accounts.filter((account) => !account.onlooker);
  // Somebody has to be left to write.
  const targets = () =>
    table.players.filter((each) => !model.isSilenced(each)).length > 2 ? members() : members().filter(model.isSilenced);

  return {
    async suspend() {
      const account = table.aim('account', targets());
      const terms = { reason: 'Rude.', days: pick([7, undefined]) };
      const { id } = await table.act('suspend', `/members/${account.person.id}/suspension`, terms);
      model.decide(id, account, 'suspended', true);
    },
    async removeSpammers() {
      const accounts = [...new Set([table.aim('account', targets()), pick([table.focus.account, pick(targets())])])];
      const { id } = await table.act('spam', '/spam-removals', { ids: accounts.map(({ person }) => person.id) });
      const topics = [...model.topics.values()].filter((topic) => !topic.mergedInto);
      const replies = [...model.posts.values()].filter((post) => post.parent);
      for (const account of accounts) model.decide(id, account, 'suspended', 'spam');
      for (const row of [...topics, ...replies]) {
        if (accounts.includes(row.author) && !model.isInStaffTrash(row)) model.decide(id, row, 'removedBy', id);
      }
    },
    async reinstate() {
      const suspended = table.players.filter((each) => each.suspended);
      const account = table.aim('account', suspended);
      const { id } = await table.act('reinstate', `/members/${account.person.id}/reinstatement`);
      model.decide(id, account, 'suspended', false);
    },
    async admit() {
      const pending = table.players.filter((each) => each.pending);
      const account = table.aim('account', pending);
      const { id } = await table.act('admit', '/registration-decisions', { ids: [account.person.id], approve: true });
      model.decide(id, account, 'pending', false);
    },
  };
}

export function accessMoves(table: Table) {
  const { model, pick, roles, staff } = table;
  // The first stays public, so that members always have somewhere to write.
  const anyCategory = () => pick([...model.categories].slice(1));

  return {
    async changeAccess() {
      const [id, category] = anyCategory();
      const [readBy, circle] = [pick(['everyone', 'members', 'roles', 'roles']), pick([true, false])];
      await table.submit(staff, `/mod/categories/${id}`, /^Save/, { readBy, readRoles: circle ? [roles.circle] : [] });
      Object.assign(category, { readBy, circle });
      model.choose(null, model.textsInCategory(id));
    },
    async changeScope() {
      const [id] = anyCategory();
      await table.submit(staff, `/mod/roles/${roles.warden}`, /^Save/, { categoryIds: [id] });
      for (const [each, category] of model.categories) category.warden = each === id;
      model.choose(null, model.textsInCategory(id));
    },
    async changeRoles() {
      const account = table.aim('account', table.players);
      const roleIds = account.circle ? [] : [roles.circle];
      const { id } = await table.act('roles', `/members/${account.person.id}/roles`, { roleIds });
      model.decide(id, account, 'circle', !account.circle);
    },
  };
}

export function undoMoves(table: Table) {
  const { model, pick, site, focus } = table;
  const standing = () => model.actions.filter((action) => !action.undone).map(({ id }) => id);
  const accountOf = ({ id }) => [...model.accounts, table.staff].find(({ person }) => person.id === id);

  /** Confirms only when the forum asks, and not always then. Returns whether it did. */
  async function consenting(path, body = {}) {
    try {
      await table.act(null, path, body);
      return false;
    } catch (error) {
      const asks = error instanceof Refused && error.cause.errors.some(({ field }) => field === 'widen');
      if (!asks || pick([true, false])) throw error;
      await table.act(null, path, { ...body, widen: true });
      return true;
    }
  }

  async function undo(id) {
    const confirmed = await consenting(`/actions/${id}/undo`);
    model.undo(id, { confirmed });
    return confirmed ? 'undo with widen' : undefined;
  }

  async function anAppeal() {
    const appeals = await site.admin.all('/mod/appeals');
    const id = table.aim(
      'appeal',
      appeals.map((each) => each.id),
    );
    return appeals.find((each) => each.id === id);
  }

  return {
    undo: () => undo(table.aim('action', standing().slice(-12))),
    undoEarlier: () => undo(pick(standing().slice(-4, -1))),
    undoAny: () => undo(pick(standing())),
    async undoPart() {
      const divisible = model.actions.filter(({ kind, undone }) => !undone && /move|delete|spam/.test(kind));
      const id = table.aim(
        'action',
        divisible.slice(-4).map((action) => action.id),
      );
      const member = accountOf(pick(await site.admin.all(`/mod/actions/${id}/members`)));
      model.undo(id, { member, confirmed: await consenting(`/actions/${id}/undo`, { memberId: member.person.id }) });
    },
    async grant() {
      const { id, action, appellant, bystander } = await anAppeal();
      const confirmed = await consenting(`/appeals/${id}/decision`, { grant: true });
      model.undo(action.id, { member: accountOf(appellant), bystander, confirmed });
      focus.action = null;
      return bystander ? 'grant to a bystander' : undefined;
    },
    async deny() {
      await table.act(null, `/appeals/${(await anAppeal()).id}/decision`, { grant: false });
    },
  };
}
