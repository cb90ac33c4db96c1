// What authors and moderators have chosen. Nothing here puts an old value back, as the forum's journal does:
// each field is whatever the latest decision that still stands made it.
import { Model } from '../model.ts';

export const markersIn = (shown: unknown): string[] => [...new Set(JSON.stringify(shown).match(/zq\d+qz/g))];

/** Its topics and posts also have an `author` and `texts`. A post shows one `text`, and a topic has one, its title. */
export class Choices extends Model {
  /** id → { readBy, circle, warden }: whether the circle's role opens it, and whether the warden moderates it */
  categories = new Map();
  /** { person, mailbox, pending, suspended, erased, circle, warden } */
  accounts = [];
  /** marker → { marker, author, row, number } */
  texts = new Map();
  /** { post, reporter, note, text, settled } */
  reports = [];
  /** { id, kind, textsBefore } */
  actions = [];
  /** { by, owner, row, field, value }. `by` is an action's id, or null for what cannot be undone. */
  #decisions = [];
  /** { by, owner, text, groups, except } */
  #audiences = [];
  #markers = 0;

  marker() {
    return `zq${++this.#markers}qz`;
  }

  write(marker, author, row) {
    const text = { marker, author, row, number: this.texts.size };
    this.texts.set(marker, text);
    row.texts.push(text);
    this.choose(null, [text]);
    return text;
  }

  log(id, kind) {
    this.actions.push({ id, kind, textsBefore: this.texts.size });
    return id;
  }

  decide(by, row, field, value) {
    if (!this.#decisions.some((each) => each.row === row && each.field === field)) {
      this.#decisions.push({ by: null, row, field, value: row[field] });
    }
    this.#decisions.push({ by, owner: row.author ?? row, row, field, value });
    row[field] = value;
  }

  /** Somebody has chosen that whoever reads the place where these texts now are may read them. */
  choose(by, texts, owner = undefined) {
    for (const text of texts) this.#audiences.push({ by, owner, text, groups: this.groupsAt(text), except: [] });
  }

  topicAround(row) {
    return row.opening ? row : this.topics.get(this.topicOf(row.id));
  }

  categoryOf = (text) => this.topicAround(text.row).category;

  textsUnder(postId) {
    return this.branch(postId).flatMap((id) => this.posts.get(id).texts);
  }

  textsOfTopic(topic) {
    return [...topic.texts, ...this.textsUnder(topic.opening)];
  }

  textsInCategory(id) {
    return [...this.texts.values()].filter((text) => this.categoryOf(text) === id);
  }

  groupsAt(text) {
    return this.groupsIn(this.categoryOf(text));
  }

  groupsIn(categoryId) {
    const { readBy, circle, warden } = this.categories.get(categoryId);
    return readBy === 'roles' ? [circle && 'circle', warden && 'warden'].filter(Boolean) : [readBy];
  }

  isAmong(account, groups) {
    const isIn = (group) => group === 'members' || account[group];
    return groups.includes('everyone') || (Boolean(account.mailbox) && !account.pending && groups.some(isIn));
  }

  reads(account, categoryId) {
    return this.isAmong(account, this.groupsIn(categoryId));
  }

  /** Null if the account may read the text. */
  whyNotFor(account, text) {
    if (text.author === account) return null;
    if (!this.reads(account, this.categoryOf(text))) return 'it is in a category that is closed to them';
    const chosen = this.#audiences.some(
      (each) => each.text === text && this.isAmong(account, each.groups) && !each.except.includes(account),
    );
    if (!chosen) return 'nobody chose them as its readers';
    return account.warden && this.categories.get(this.categoryOf(text)).warden ? null : this.#whyUnseen(account, text);
  }

  #whyUnseen(account, text) {
    const [{ row }, topic] = [text, this.topicAround(text.row)];
    if (topic.removedBy || row.removedBy) return 'it is deleted';
    if (row === topic) return topic.author === account || this.livePosts(topic.id).length > 0 ? null : 'it is not out';
    if (row.held) return 'its post is held';
    return row.text === text ? null : 'it is an edit that nobody approved, or was edited out';
  }

  isWithdrawn(post) {
    return this.actions.find(({ id }) => id === post.removedBy)?.kind === 'withdraw';
  }

  isInStaffTrash(row) {
    return Boolean(row.removedBy) && !this.isWithdrawn(row);
  }

  /** A moderator's deletion answers a report only for as long as it lasts. */
  get openReports() {
    return this.reports.filter(
      ({ settled, post }) =>
        !settled && !post.purged && !this.isInStaffTrash(post) && !this.topicAround(post).removedBy,
    );
  }

  get present() {
    return this.accounts.filter((account) => !account.erased);
  }

  isSilenced = (account) => Boolean(account.suspended) || account.pending;

  /** An address that was erased before the sanction is rightly forgotten. */
  isSanctioned(mailbox) {
    return this.accounts.some((each) => each.mailbox === mailbox && each.suspended && !each.forgotten);
  }

  purge() {
    const evidence = this.openReports.map((report) => report.post);
    const doomed = [...this.topics.values(), ...this.posts.values()].filter(
      (row) => (row.removedBy || this.topicAround(row).removedBy) && !evidence.includes(row),
    );
    for (const row of doomed) {
      row.purged = true;
      this.decide(null, row, 'removedBy', 'purge');
    }
  }

  /** Takes back an action, or with `member` their part. Only if `confirmed` does that choose new readers. */
  undo(id, { member = null, bystander = false, confirmed = false } = {}) {
    const action = this.actions.find((each) => each.id === id);
    const whole = !member || ['split', 'merge'].includes(action.kind);
    const isTheirs = ({ owner, row }) => (bystander ? this.#repliedIn(row, member) : owner === member);
    const ends = (each) => each.by === id && (whole || isTheirs(each));
    const texts = [...this.texts.values()];
    const places = texts.map(this.categoryOf);
    const outsiders = this.accounts.filter((account) => !account.circle);

    const ended = this.#decisions.filter(ends);
    const trashed = ended.map(({ row }) => row).filter((row) => row.removedBy === id);
    this.#decisions = this.#decisions.filter((each) => !ended.includes(each));
    for (const { row, field, value } of this.#decisions) row[field] = value;
    for (const audience of this.#audiences.filter(ends)) this.#narrow(audience);
    if (whole) action.undone = true;
    if (!member) for (const row of trashed) this.#keepSpamOut(row, id);

    const moved = texts.filter((text, index) => this.categoryOf(text) !== places[index]);
    if (confirmed) this.choose(null, moved);
    else for (const account of outsiders.filter((each) => each.circle)) this.#withhold(account, action.textsBefore);
  }

  /** An undone choice still covers those who could read the text both before the undo and after it. */
  #narrow(audience) {
    const [chosen, now] = [audience.groups, this.groupsAt(audience.text)];
    const covers = (groups) => (group) =>
      groups.includes(group) || groups.includes('everyone') || (groups.includes('members') && group !== 'everyone');
    audience.groups = [...now.filter(covers(chosen)), ...chosen.filter(covers(now))];
  }

  #repliedIn(row, member) {
    const posts = row?.opening ? this.branch(row.opening).map((id) => this.posts.get(id)) : [];
    return posts.some((post) => post.author === member && !post.removedBy);
  }

  /** A removal for spam was of all that they wrote, so also of what an older deletion gives back. */
  #keepSpamOut(row, undoneId) {
    if (row.removedBy || !row.author.suspended) return;
    const removals = this.#decisions.filter((each) => each.row === row.author && each.value === 'spam');
    for (const { by } of removals) if (by > undoneId) this.decide(by, row, 'removedBy', by);
  }

  /** What was written for the circle while they were out of it was not written for them. */
  #withhold(account, since) {
    for (const { text, groups, except } of this.#audiences) {
      if (text.number >= since && groups.includes('circle') && this.groupsAt(text).includes('circle')) {
        except.push(account);
      }
    }
  }
}
