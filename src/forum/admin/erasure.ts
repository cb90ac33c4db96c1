import { z } from 'zod';
import type { Trx } from '../../db/connection.ts';
import type { ActionRow } from '../../db/rows.ts';
import type { Actor } from '../access/actor.ts';
import { authorize } from '../access/policy.ts';
import type { Confirmed } from '../accounts/credentials.ts';
import { markBeforeErasure } from '../accounts/evasion.ts';
import { keepAnAdmin } from '../accounts/roles.ts';
import { checkbox } from '../fields.ts';
import { logAction, type Phase } from '../journal/actions.ts';
import { launch } from '../moderation/progress.ts';
import { lockSite, touchSite } from '../site/site.ts';
import { findMember } from '../store/members.ts';
import { LIFECYCLES } from '../store/tables.ts';
import { referencesTo } from './references.ts';

export function eraseOwnAccount(trx: Trx, actor: Confirmed): Promise<ActionRow> {
  return erase(trx, actor, actor.member.id, false);
}

export const erasureInput = z.object({ withPosts: checkbox });

export function eraseMember(
  trx: Trx,
  actor: Actor,
  memberId: number,
  { withPosts }: z.output<typeof erasureInput>,
): Promise<ActionRow> {
  authorize(actor, 'administer');
  return erase(trx, actor, memberId, withPosts);
}

async function erase(trx: Trx, actor: Actor, memberId: number, withPosts: boolean): Promise<ActionRow> {
  await lockSite(trx);
  const member = await findMember(trx, memberId);
  await markBeforeErasure(trx, actor.site, member.id);
  const erasure = { site: actor.site, member, withPosts, references: await referencesTo(trx, actor.site, member) };
  for (const [, lifecycle] of LIFECYCLES) {
    if (lifecycle.erasure !== 'keep') await lifecycle.erasure(trx, erasure);
  }
  await keepAnAdmin(trx, actor.site);
  await touchSite(trx);

  const action = await logAction(trx, actor, 'member.erase', { memberId });
  if (!withPosts) return action;
  const selection = { categoryIds: [...actor.site.categories.keys()], authorIds: [member.id], evenGone: true as const };
  const plan: Phase[] = [
    { subject: 'posts', selection, values: { removal_id: action.id } },
    { subject: 'trash', of: 'posts', authorId: member.id, before: action.created_at },
  ];
  return launch(trx, actor.site, action, plan);
}

/** An erasure leaves the reason for a suspension until that has ended. */
export async function forgetEndedSuspensions(trx: Trx): Promise<void> {
  const ids: number[] = await trx('actions as a')
    .join('members as m', 'm.id', 'a.member_id')
    .whereIn('a.kind', ['member.suspend', 'members.spam'])
    .where('m.state', 'erased')
    .whereRaw("a.reason <> '' and coalesce(m.suspended_until, 0) <= ?", [Date.now()])
    .limit(1000)
    .pluck('a.id');
  await trx('actions').whereIn('id', ids).update({ reason: '' });
}
