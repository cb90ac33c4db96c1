import { z } from 'zod';
import type { Db } from '../../db/connection.ts';
import { containing } from '../../db/dialect.ts';
import type { MemberRow } from '../../db/rows.ts';
import { msg } from '../../text/messages/message.ts';
import type { Actor } from '../access/actor.ts';
import { seesMemberList, whySilenced } from '../access/policy.ts';
import { optionalLine, pageNumber } from '../fields.ts';
import { type Order, type Page, pageOfIds, paginateIds } from '../paging.ts';
import { missing, Refusal } from '../refusal.ts';
import { type Byline, bylineOf } from '../store/byline.ts';
import { keyOfName } from '../store/members.ts';
import { FOREVER } from '../time.ts';
import { postCounts } from './post-counts.ts';

export const memberListInput = z.object({
  q: optionalLine(msg('noun.name'), 60).meta({ description: 'A part of a name.' }),
  order: z.enum(['newest', 'oldest', 'name']).default('newest'),
  page: pageNumber,
});

export interface ListedMember extends Byline {
  joinedAt: number;
  postCount: number;
}

const ORDERS: Record<z.output<typeof memberListInput>['order'], Order> = {
  newest: [
    ['created_at', 'desc'],
    ['id', 'desc'],
  ],
  oldest: [
    ['created_at', 'asc'],
    ['id', 'asc'],
  ],
  name: [['name_key', 'asc']],
};

const MOST_FOUND = 200;

export async function browseMembers(
  db: Db,
  actor: Actor,
  { q, order, page }: z.output<typeof memberListInput>,
): Promise<Page<ListedMember>> {
  if (actor.site.settings.memberList === 'off') throw missing();
  if (!seesMemberList(actor)) throw whySilenced(actor) ?? new Refusal('signed-out', msg('access.signIn'));

  const members = db('members')
    .whereIn('state', ['active', 'imported'])
    .whereRaw('coalesce(suspended_until, 0) < ?', [FOREVER]);
  const load = (ids: number[]): Promise<ListedMember[]> => membersWithIds(db, actor, ids);
  if (!q) return paginateIds(members.select('id'), { page, order: ORDERS[order] }, load);

  const matching = containing(members, 'name_key', keyOfName(q)).select('id', 'name').limit(MOST_FOUND);
  for (const [column, direction] of ORDERS[order]) matching.orderBy(column, direction);
  const rows: MemberRow[] = await matching;
  // Or a censored name could be spelt out by searching for it letter by letter.
  const ids = rows.filter(({ name }) => actor.site.filter.censor(name) === name).map(({ id }) => id);
  return { ...(await pageOfIds(ids, page, load)), capped: rows.length === MOST_FOUND };
}

async function membersWithIds(db: Db, actor: Actor, ids: number[]): Promise<ListedMember[]> {
  const members: MemberRow[] = await db('members').whereIn('id', ids);
  const posts = await postCounts(db, actor, ids);
  return members.map((member) => ({
    ...bylineOf(actor.site, member),
    joinedAt: member.created_at,
    postCount: posts.get(member.id) ?? 0,
  }));
}
