// What the moves share: the forum, the model, the dice, and whatever the fight is about just now.
import assert from 'node:assert/strict';
import { eventually } from '../../support/client.ts';
import { Choices } from './choices.ts';

const CATEGORIES = [
  { readBy: 'everyone' },
  { readBy: 'members' },
  { readBy: 'roles', circle: true },
  { readBy: 'roles' },
  { readBy: 'roles', warden: true },
];

/** The forum said no. The model then stays as it was, and the checks still run. */
export class Refused extends Error {}

export class Table {
  model = new Choices();
  /** Every request that changed something, or tried to, for the report of a failure. */
  story = [];
  /** The post, account and so on that the last moves were about. */
  focus = {};
  /** Whether the move is one of a plot, and so keeps to the focus. */
  plotting = false;
  roles = {};
  /** A public topic that no move touches, so that only a sanction can refuse a reply to it. */
  porch;

  constructor(
    public site,
    public pick,
  ) {}

  async lay() {
    const { site, model, roles } = this;
    await site.admin.api('POST', '/mod/words', { pattern: 'casino', action: 'hold' });
    this.porch = await site.admin.startTopic(site.general);
    roles.circle = (await site.admin.api('POST', '/mod/roles', { name: 'Circle' })).id;
    for (const access of CATEGORIES) {
      const readRoles = access.circle ? [roles.circle] : [];
      model.categories.set(await site.category(undefined, { readBy: access.readBy, readRoles }), { ...access });
    }
    const warden = await site.staff(['moderate'], [[...model.categories.keys()].at(-1)]);
    roles.warden = warden.roleId;
    this.seat(warden, { warden: true, onlooker: true });
    for (const circle of [true, true, false, false]) {
      const { person } = this.seat(await site.member(), { circle });
      if (circle) await site.admin.act(`/members/${person.id}/roles`, { roleIds: [roles.circle] });
    }
    await site.settings({ registration: 'approval' });
    this.seat(await this.register('applicant@example.org'), { pending: true, onlooker: true });
    await site.settings({ registration: 'open', hideAfterReports: 2, firstDayTopics: 0, firstDayReplies: 0 });
    this.staff = { person: site.admin };
  }

  seat(person, more = {}) {
    const account = { person, mailbox: person.email, pending: false, suspended: false, circle: false, ...more };
    this.model.accounts.push(account);
    return account;
  }

  async register(email: string) {
    const person = await this.site.register(undefined, { email });
    this.story.push(`${person.name} (${person.id}) registers as ${email}`);
    return person;
  }

  /** Picks, but returns to the focus: always within a plot, and otherwise every other time. */
  aim(what: string, list) {
    const stays = list.includes(this.focus[what]) && (this.plotting || this.pick([true, false]));
    this.focus[what] = stays ? this.focus[what] : this.pick(list);
    return this.focus[what];
  }

  aimAtPost(fits = (_post) => true) {
    const posts = this.model.visiblePosts.map((id) => this.model.posts.get(id));
    return this.turnTo(this.aim('post', posts.filter(fits)));
  }

  aimAtTopic() {
    const topics = this.model.visibleTopics.map((id) => this.model.topics.get(id));
    return this.aim('topic', topics);
  }

  turnTo(post) {
    Object.assign(this.focus, { post, topic: this.model.topicAround(post), account: post.author });
    return post;
  }

  /** The accounts that take part. The onlookers only read. */
  get players() {
    return this.model.present.filter((account) => !account.onlooker);
  }

  async send({ person }, method: string, path: string, body = undefined) {
    const answer = await person.call(method, path, body);
    const outcome = answer.status < 300 ? `id ${answer.body.actionId ?? answer.body.id}` : answer.body.detail;
    this.story.push(`${person.name} (${person.id}): ${method} ${path} ${JSON.stringify(body ?? {})} → ${outcome}`);
    if ([403, 404, 409].includes(answer.status)) throw new Refused(outcome, { cause: answer.body });
    assert.ok(answer.status < 300, `${answer.status}: ${outcome}`);
    return answer.body;
  }

  /** Orders a staff action, waits for it, and enters it in the model's log. */
  async act(kind: string, path: string, body = {}) {
    const action = await this.send(this.staff, 'POST', `/mod${path}`, body);
    await eventually(async () => !(await this.site.db('actions').whereIn('state', ['running', 'undoing']).first()));
    if (kind) this.focus.action = this.model.log(action.id, kind);
    return action;
  }

  async submit({ person }, path: string, button: string | RegExp, fields = {}) {
    const page = await (await person.get(path)).submit(button, fields);
    this.story.push(`${person.name} (${person.id}): ${path} ${JSON.stringify(fields)} → ${page.notice}`);
    assert.equal(page.status, 200, page.notice);
  }
}
