// A bystander is someone whose replies went with a removed topic.

import type { Trx } from '../../db/connection.ts';
import { joinInOrder } from '../../db/dialect.ts';
import type { ActionRow, MemberRow } from '../../db/rows.ts';
import { loadAction } from '../journal/actions.ts';
import type { Payloads } from '../site/job-queue.ts';
import { enqueue } from '../site/job-queue.ts';
import type { Site } from '../site/site.ts';
import { canSignIn } from '../store/members.ts';
import { MEMBERS_PER_STEP, MOST_IN_REQUEST, notify } from './notifications.ts';

type Remaining = Payloads['bystanders'];

export async function notifyBystanders(trx: Trx, site: Site, action: ActionRow, topicIds: number[]): Promise<void> {
  const all = { actionId: action.id, topicIds, after: 0 };
  const members = await untoldRepliers(trx, action, all, MOST_IN_REQUEST + 1);
  await (members.length > MOST_IN_REQUEST
    ? enqueue(trx, 'bystanders', all)
    : notifyAsBystanders(trx, site, action, members));
}

/** One step of the job for a large audience. Returns what is left to do, if anything. */
export async function continueWithBystanders(trx: Trx, site: Site, remaining: Remaining): Promise<Remaining | null> {
  const action = await loadAction(trx, remaining.actionId);
  if (action.state === 'undoing' || action.state === 'undone') return null;
  const members = await untoldRepliers(trx, action, remaining, MEMBERS_PER_STEP);
  await notifyAsBystanders(trx, site, action, members);
  const last = members[MEMBERS_PER_STEP - 1];
  return last ? { ...remaining, after: last.id } : null;
}

function untoldRepliers(
  trx: Trx,
  action: ActionRow,
  { topicIds, after }: Remaining,
  limit: number,
): Promise<MemberRow[]> {
  const authors = trx('posts')
    .whereIn('topic_id', topicIds)
    .whereIn('standing', ['live', 'waiting'])
    .distinct('author_id');
  return (
    trx
      .from(authors.as('p'))
      .leftJoin('notifications as n', (on) => on.on('n.member_id', 'p.author_id').onVal('n.action_id', action.id))
      .whereNull('n.id')
      .whereNot('p.author_id', action.actor_id ?? 0)
      .joinRaw(`${joinInOrder(trx)} members m on m.id = p.author_id`)
      // The `+ 0` keeps planners from reading every post of every later author.
      .whereRaw('p.author_id + 0 > ?', [after])
      .orderBy('m.id')
      .limit(limit)
      .select('m.*')
  );
}

function notifyAsBystanders(trx: Trx, site: Site, action: ActionRow, members: MemberRow[]): Promise<void> {
  const occasion = { kind: 'bystander', action_id: action.id, post_id: null } as const;
  return notify(trx, site, [{ members: members.filter(canSignIn), occasion }]);
}
