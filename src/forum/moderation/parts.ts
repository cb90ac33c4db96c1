// Looking at an action before undoing it, or some of it.

import { z } from 'zod';
import type { Db } from '../../db/connection.ts';
import { containing } from '../../db/dialect.ts';
import { exists } from '../../db/queries.ts';
import type { ActionRow, MemberRow } from '../../db/rows.ts';
import { msg } from '../../text/messages/message.ts';
import type { Actor } from '../access/actor.ts';
import { listedPosts } from '../access/visibility.ts';
import { blankable, line, pageNumber } from '../fields.ts';
import type { Affected } from '../inbox/affected.ts';
import { affectedBy } from '../inbox/affected.ts';
import type { Part } from '../journal/actions.ts';
import { loadAction } from '../journal/actions.ts';
import { exposureOf } from '../journal/exposure.ts';
import { changesInForce, changesOf } from '../journal/in-force.ts';
import { kindOf } from '../journal/kinds.ts';
import type { Page } from '../paging.ts';
import { mapPage, pageOf, paginate } from '../paging.ts';
import { missing } from '../refusal.ts';
import type { Byline } from '../store/byline.ts';
import { bylineOf, bylinesOf } from '../store/byline.ts';
import { keyOfName } from '../store/members.ts';
import type { ListedPost } from './listings.ts';
import { postRows, ROWS } from './listings.ts';
import { readAction } from './log.ts';

export const partListing = z.object({ page: pageNumber, name: blankable(line(msg('noun.name'), 200)) });

/** The members whose part of the action can be undone by itself. */
export async function listParts(
  db: Db,
  actor: Actor,
  actionId: number,
  { page, name }: z.output<typeof partListing>,
): Promise<Page<Byline>> {
  const { undoable, state, kind } = await readAction(db, actor, actionId);
  if (!undoable || state !== 'done' || kindOf({ kind }).whole) return pageOf([], page, 0);
  const members = db('members').whereIn('id', changesInForce(db, { actionId }).select('c.member_id'));
  if (name) containing(members, 'name_key', keyOfName(name));
  const rows = await paginate<MemberRow>(members, { page, order: [['name_key', 'asc']], size: ROWS });
  return mapPage(rows, (member) => bylineOf(actor.site, member));
}

export interface Widening {
  count: number;
  sample: ListedPost[];
}

/** For an action that the actor may undo. */
export async function forecastWidening(db: Db, actor: Actor, action: ActionRow, part: Part): Promise<Widening | null> {
  const exposure = await exposureOf(db, actor.site, action, part);
  if (!exposure) return null;
  const readable: number[] = await listedPosts(db, actor).whereIn('p.id', exposure.sampleIds).pluck('p.id');
  return { count: exposure.count, sample: await postRows(db, actor, readable) };
}

interface UndoForecast {
  widening: Widening | null;
  /** For one member's part: whose, and what of theirs comes back. */
  member: Byline | null;
  affected: Affected[];
}

/** For an action that the actor may undo. */
export async function forecastUndo(db: Db, actor: Actor, part: Part): Promise<UndoForecast> {
  const widening = await forecastWidening(db, actor, await loadAction(db, part.actionId), part);
  if (part.memberId === undefined) return { widening, member: null, affected: [] };
  if (!(await exists(changesOf(db, part)))) throw missing('member');
  return {
    widening,
    member: (await bylinesOf(db, actor.site, [part.memberId])).get(part.memberId) ?? null,
    affected: await affectedBy(db, actor, [{ action_id: part.actionId, member_id: part.memberId, bystander: 0 }]),
  };
}
