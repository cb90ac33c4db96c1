// Keeps the journal from growing for ever. The log's entries stay, and so does each member's record.

import { byId } from '../../db/batches.ts';
import type { Db, Query, Trx } from '../../db/connection.ts';
import { transact } from '../../db/connection.ts';
import { chunks, joinInOrder } from '../../db/dialect.ts';
import { bindingMarks, distinct, groupBy, update } from '../../db/queries.ts';
import type { ChangeRow } from '../../db/rows.ts';
import { APPEAL_MATTERS, ON_RECORD } from '../journal/in-force.ts';
import { KINDS } from '../journal/kinds.ts';
import type { Site } from '../site/site.ts';
import { lockSite } from '../site/site.ts';
import { DAY } from '../time.ts';

/** For this long after a change has ended, the log and the notices can still list what it touched. */
const GRACE = 30 * DAY;

/** Takes one short step at a time, so that its caller can pause or stop between them. */
export async function* pruneJournal(db: Db, site: Site): AsyncGenerator<void> {
  const { undoDays } = site.settings;
  if (undoDays) {
    for await (const actions of byId(expirable(db, Date.now() - undoDays * DAY), 100)) {
      const ids = actions.map(({ id }) => id);
      yield await transact(db, (trx) => expire(trx, ids));
    }
  }
  for await (const window of byId(db('changes').select('id'), 1000)) {
    const dead: Dead[] = await deadChanges(db).whereBetween('c.id', [window[0]?.id ?? 0, window.at(-1)?.id ?? 0]);
    yield dead.length > 0 ? await transact(db, (trx) => drop(trx, dead)) : undefined;
  }
}

/** A suspension can be undone and appealed for as long as it lasts. */
function expirable(db: Db, before: number): Query {
  const standing = db('changes as c')
    .join('members as m', 'm.id', 'c.subject_id')
    .whereRaw(
      "c.action_id = actions.id and c.subject = 'members' and c.field = 'suspended_until' and c.ended_by is null",
    )
    .where('m.suspended_until', '>', Date.now());
  return db('actions')
    .where({ state: 'done', expired: 0 })
    .where('created_at', '<', before)
    .whereNotExists(standing)
    .select('id');
}

async function expire(trx: Trx, candidateIds: number[]): Promise<void> {
  await lockSite(trx);
  // An appealed action waits for the decision, and so do the later ones, which might stand in the way of granting it.
  const appealed = trx('appeals as e')
    .join('actions as a', 'a.id', 'e.action_id')
    .where('e.state', 'open')
    .whereRaw(APPEAL_MATTERS);
  const { oldest } = await appealed.first(trx.raw('min(a.id) as oldest'));
  const ids = candidateIds.filter((id) => id < (oldest ?? Infinity));
  const notices = trx('notifications as n')
    .join('actions as a', 'a.id', 'n.action_id')
    .whereIn('a.id', ids)
    .where({ 'n.kind': 'notice', 'n.outcome': null });
  for (const upheld of chunks<number>(await notices.whereRaw(ON_RECORD).pluck('n.id'), 1000)) {
    await trx('notifications').whereIn('id', upheld).update({ outcome: 'upheld' });
  }
  await trx('actions').whereIn('id', ids).where({ state: 'done' }).update({ expired: 1 });
}

type Dead = Pick<ChangeRow, 'id' | 'action_id' | 'member_id' | 'ended_by'> & { ending: string | null };

const FINAL_KINDS = Object.entries(KINDS).flatMap(([name, kind]) => (kind.undoable ? [] : [name]));

/** Reviews and taggings go with a purged post or topic, which does not end the changes to them. */
const ROW_IS_GONE = `(c.subject = 'reviews' and not exists (select 1 from reviews where id = c.subject_id))
  or (c.subject = 'taggings' and not exists (select 1 from taggings where id = c.subject_id))`;

function deadChanges(db: Db): Query {
  const long = Date.now() - GRACE;
  return db('changes as c')
    .joinRaw(`${joinInOrder(db)} actions a on a.id = c.action_id`)
    .leftJoin('actions as z', 'z.id', 'c.ended_by')
    .whereIn('a.state', ['done', 'undone'])
    .whereRaw(
      `(a.expired = 1 or z.created_at < ? or (a.created_at < ? and c.ended_by is null
        and (a.kind in (${bindingMarks(FINAL_KINDS)}) or ${ROW_IS_GONE})))`,
      [long, long, ...FINAL_KINDS],
    )
    .select('c.id', 'c.action_id', 'c.member_id', 'c.ended_by', 'z.kind as ending');
}

/** What the changes still had to say moves to the action and its notices: what ended them, and whose record they are on. */
async function drop(trx: Trx, dead: Dead[]): Promise<void> {
  await lockSite(trx);
  for (const [actionId, changes] of groupBy(dead, (each) => each.action_id)) {
    const ended_by = changes.find((each) => each.ended_by)?.ended_by;
    if (ended_by) await update(trx, 'actions', actionId, { ended_by });
    const purged = changes.filter((each) => each.ending === 'trash.purge').map((each) => each.member_id ?? 0);
    if (purged.length === 0) continue;
    await trx('notifications')
      .where({ action_id: actionId, kind: 'notice', outcome: null })
      .whereIn('member_id', distinct(purged))
      .update({ outcome: 'upheld' });
  }
  await trx('changes')
    .whereIn(
      'id',
      dead.map((each) => each.id),
    )
    .delete();
}
