import { type Db, transact } from '../../db/connection.ts';
import { chunks } from '../../db/dialect.ts';
import { deleteMessages } from '../store/private-messages.ts';
import { DAY } from '../time.ts';

const PER_STEP = 200;

/** Deletes for good what all have left, and what was removed a month ago. Takes one short step at a time. */
export async function* forgetMessages(db: Db): AsyncGenerator<void> {
  const longAgo = Date.now() - 30 * DAY;
  const deserted = db('conversations as c')
    .whereNotExists(db('participants').whereRaw('conversation_id = c.id and left_after is null'))
    .select('c.id');
  const unreadable = [
    db('private_messages as m').whereIn('m.conversation_id', deserted),
    db('private_messages as m')
      .join('actions as a', 'a.id', 'm.removal_id')
      .where('a.created_at', '<', longAgo)
      .whereNotExists(db('appeals').whereRaw("action_id = a.id and member_id = m.author_id and state = 'open'")),
  ];
  for (const messages of unreadable) {
    // A reported message waits for its verdict, and then a month for an appeal.
    const needed = db('reviews as q')
      .leftJoin('actions as v', 'v.id', 'q.settled_by')
      .whereRaw('q.message_id = m.id and ((q.settled_by is null and m.removal_id is null) or v.created_at > ?)', [
        longAgo,
      ]);
    const next = (): Promise<number[]> => messages.clone().whereNotExists(needed).limit(PER_STEP).pluck('m.id');
    for (let ids = await next(); ids.length > 0; ids = await next())
      yield await transact(db, (trx) => deleteMessages(trx, ids));
  }

  const emptied: number[] = await deserted
    .whereNotExists(db('private_messages').whereRaw('conversation_id = c.id'))
    .pluck('c.id');
  for (const ids of chunks(emptied, PER_STEP))
    yield await transact(db, async (trx) => void (await trx('conversations').whereIn('id', ids).delete()));
}
