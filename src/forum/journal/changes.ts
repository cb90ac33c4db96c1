import type { Trx } from '../../db/connection.ts';
import { chunks } from '../../db/dialect.ts';
import type { ActionRow, ChangeRow } from '../../db/rows.ts';
import { undoOf } from '../store/tables.ts';
import { applyUpdates, type Columns, type RowUpdate } from '../store/updates.ts';
import { linkToCategories } from './actions.ts';

/**
 * These are recorded even where they had the value already. The record then stands in the way of undoing the earlier
 * action that set it, which would take back this one too.
 */
const RESTATED = ['suspended_until', 'locked', 'category_id'];

/** Applies updates as part of an action, recording each value that it replaces so that undo can put it back. */
export async function change(trx: Trx, action: ActionRow, updates: RowUpdate[]): Promise<void> {
  for (const { subject, ids, values } of updates) {
    for (const chunk of chunks(ids, 1000)) {
      const rows: (Columns & { id: number; owner: number | null })[] = await trx(subject)
        .whereIn('id', chunk)
        .forUpdate()
        .select('id', ...Object.keys(values), trx.raw(`${undoOf(subject).owner} as owner`));
      const changes = rows.flatMap((row) =>
        Object.keys(values)
          .filter((field) => row[field] !== values[field] || RESTATED.includes(field))
          .map(
            (field): Omit<ChangeRow, 'id' | 'ended_by'> => ({
              action_id: action.id,
              subject,
              subject_id: row.id,
              field,
              member_id: row.owner,
              old_value: JSON.stringify(row[field]),
              new_value: JSON.stringify(values[field]),
            }),
          ),
      );
      for (const batch of chunks(changes)) await trx('changes').insert(batch);
    }
  }
  await linkToCategories(trx, action, await applyUpdates(trx, updates));
}

/** For what both authors and staff can do. Only what staff do has an action, and is journaled. */
export async function changeOrApply(trx: Trx, action: ActionRow | null, updates: RowUpdate[]): Promise<void> {
  await (action ? change(trx, action, updates) : applyUpdates(trx, updates));
}
