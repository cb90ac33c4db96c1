import { z } from 'zod';
import type { Db, Query } from '../../db/connection.ts';
import { containing, containingInAnyCase } from '../../db/dialect.ts';
import { distinct, groupBy } from '../../db/queries.ts';
import type { ActionRow, TopicRow } from '../../db/rows.ts';
import { Message, msg } from '../../text/messages/message.ts';
import { type Actor, guest } from '../access/actor.ts';
import { admits, authorize, can, canEverywhere } from '../access/policy.ts';
import { seesTopic } from '../access/visibility.ts';
import { blankable, line, moment, pageNumber } from '../fields.ts';
import { categoriesOf, describe, loadAction } from '../journal/actions.ts';
import { type ActionKind, KINDS, kindOf } from '../journal/kinds.ts';
import { linkedCategories, mayReverse, onlyWithin, readsOrOnceRead, seesAction } from '../journal/oversight.ts';
import { mapPage, type Order, type Page, paginate } from '../paging.ts';
import { topicLink } from '../reading/topics.ts';
import { missing } from '../refusal.ts';
import type { Category } from '../site/category-tree.ts';
import type { Site } from '../site/site.ts';
import { type Byline, bylinesOf } from '../store/byline.ts';
import { findNamed } from '../store/members.ts';
import { periodOf, within } from '../store/selection.ts';

export interface LogEntry {
  id: number;
  kind: string;
  summary: Message;
  /** Null for the command line and for what the forum does by itself. */
  actor: Byline | null;
  member: Byline | null;
  topic: { title: string; url: string | null } | null;
  reason: string;
  state: ActionRow['state'];
  total: number;
  completed: number;
  undoneBy: number | null;
  undoable: boolean;
  createdAt: number;
}

const NEWEST: Order = [['a.id', 'desc']];

export const logFilter = z.object({
  page: pageNumber,
  actor: blankable(line(msg('noun.name'), 200)),
  member: blankable(line(msg('noun.name'), 200)),
  kind: blankable(z.enum(Object.keys(KINDS) as [ActionKind])),
  text: blankable(line(msg('noun.query'), 200)),
  from: blankable(moment),
  to: blankable(moment),
});

type LogFilter = z.output<typeof logFilter>;

/** The ids of the members that a filter names. */
async function peopleIn(db: Db, actor: Actor, filter: LogFilter): Promise<Record<string, number>> {
  authorize(actor, 'log');
  const people: Record<string, number> = {};
  for (const field of ['actor', 'member'] as const) {
    const name = filter[field];
    if (name !== undefined) people[`a.${field}_id`] = (await findNamed(db, field, name)).id;
  }
  return people;
}

function matching(db: Db, actor: Actor, filter: LogFilter): Query {
  const open = (category: Category): boolean => can(actor, 'log', category.id) && readsOrOnceRead(actor, category);
  const actions = onlyWithin(db, db('actions as a'), actor, open);
  if (!canEverywhere(actor, 'log')) actions.whereExists(linkedCategories(db));
  if (filter.kind) actions.where('a.kind', filter.kind);
  if (filter.text) containingInAnyCase(actions, 'a.reason', filter.text);
  return within(actions, 'a.created_at', periodOf(actor, filter));
}

export async function readLog(db: Db, actor: Actor, filter: LogFilter): Promise<Page<LogEntry>> {
  const actions = matching(db, actor, filter).where(await peopleIn(db, actor, filter));
  const page = await paginate<ActionRow>(actions, { page: filter.page, order: NEWEST, size: 50 });
  return { ...page, items: await entriesOf(db, actor, page.items) };
}

/** Every matching entry, newest first, in batches that keep memory flat. */
export async function wholeLog(db: Db, actor: Actor, filter: LogFilter): Promise<AsyncIterable<LogEntry>> {
  const actions = matching(db, actor, filter).where(await peopleIn(db, actor, filter));
  return (async function* () {
    for (let before = 2 ** 32; before > 0; ) {
      const rows: ActionRow[] = await actions.clone().where('a.id', '<', before).orderBy('a.id', 'desc').limit(500);
      yield* await entriesOf(db, actor, rows);
      before = rows.at(-1)?.id ?? 0;
    }
  })();
}

export async function readAction(db: Db, actor: Actor, id: number): Promise<LogEntry> {
  const action = await loadAction(db, id);
  const [entry] = seesAction(actor, action, await categoriesOf(db, action)) ? await entriesOf(db, actor, [action]) : [];
  if (!entry) throw missing('action');
  return entry;
}

export async function entriesOf(db: Db, actor: Actor, actions: ActionRow[]): Promise<LogEntry[]> {
  const { site } = actor;
  const people = await bylinesOf(
    db,
    site,
    actions.flatMap((action) => [action.actor_id, action.member_id]),
  );
  const topics: TopicRow[] = await db('topics').whereIn('id', distinct(actions.map((action) => action.topic_id ?? 0)));
  const links: { action_id: number; category_id: number }[] = await db('action_categories').whereIn(
    'action_id',
    actions.map((action) => action.id),
  );
  const categories = groupBy(links, (link) => link.action_id);

  const topicOf = (action: ActionRow): LogEntry['topic'] => {
    const topic = topics.find((each) => each.id === action.topic_id);
    if (topic && seesTopic(actor, topic)) return topicLink(site, topic);
    return topic && can(actor, 'moderate', topic.category_id) ? { ...topicLink(site, topic), url: null } : null;
  };
  return actions.map((action) => ({
    id: action.id,
    kind: action.kind,
    summary: describe(action),
    actor: people.get(action.actor_id) ?? null,
    member: people.get(action.member_id) ?? null,
    topic: topicOf(action),
    reason: action.reason,
    state: action.state,
    total: action.total,
    completed: action.completed,
    undoneBy: action.undone_by,
    undoable:
      (action.state === 'done' || action.state === 'running') &&
      !action.expired &&
      mayReverse(
        actor,
        action,
        (categories.get(action.id) ?? []).map((link) => link.category_id),
      ),
    createdAt: action.created_at,
  }));
}

export interface PublicEntry {
  summary: Message;
  actor: Byline | null;
  undone: boolean;
  createdAt: number;
}

/** What was done, by whom and when. Reasons and targets stay out, as they may repeat what was removed. */
export async function readPublicLog(db: Db, site: Site, page: number): Promise<Page<PublicEntry>> {
  if (!site.settings.publicLog) throw missing();
  const kinds = Object.entries(KINDS).flatMap(([name, kind]) => (kind.public ? [name] : []));
  const reader = guest(site);
  const actions = onlyWithin(db, db('actions as a'), reader, (category) => admits(reader, 'read', category))
    .whereIn('a.kind', kinds)
    .where((open) =>
      open.whereExists(linkedCategories(db)).orWhere((members) => containing(members, 'a.kind', 'member')),
    );
  const rows = await paginate<ActionRow>(actions, { page, order: NEWEST, size: 50 });
  const staff = await bylinesOf(
    db,
    site,
    rows.items.map((action) => action.actor_id),
  );
  return mapPage(rows, (action) => {
    const sentence = kindOf(action).public;
    return {
      summary: sentence instanceof Message ? sentence : describe(action),
      actor: staff.get(action.actor_id) ?? null,
      undone: action.state === 'undone',
      createdAt: action.created_at,
    };
  });
}
