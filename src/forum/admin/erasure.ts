import { z } from 'zod';
import type { Trx } from '../../db/connection.ts';
import { containingInAnyCase } from '../../db/dialect.ts';
import type { ActionRow, ChangeRow, MemberRow } from '../../db/rows.ts';
import type { Actor } from '../access/actor.ts';
import { authorize } from '../access/policy.ts';
import type { Confirmed } from '../accounts/credentials.ts';
import { keepAnAdmin } from '../accounts/roles.ts';
import { checkbox } from '../fields.ts';
import { logAction, type Phase } from '../journal/actions.ts';
import { launch } from '../moderation/progress.ts';
import { lockSite, touchSite } from '../site/site.ts';
import { findMember } from '../store/members.ts';

/** Tables whose rows are about the member and nothing else. */
const PERSONAL = [
  'sessions',
  'tokens',
  'jobs',
  'memberships',
  'notifications',
  'notes',
  'appeals',
  'word_checks',
  'ignores',
  'topic_follows',
  'category_follows',
  'topic_reads',
  'post_reads',
];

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
  await scrubLog(trx, member);
  for (const table of PERSONAL) await trx(table).where({ member_id: member.id }).delete();
  await trx('reviews')
    .where({ kind: 'contact' })
    .where((own) => own.where({ member_id: member.id }).orWhere({ contact: member.email ?? '' }))
    .delete();
  await trx('reviews').where({ kind: 'report', member_id: member.id }).update({ note: '' });
  await trx('uploads')
    .where({ member_id: member.id })
    .whereIn('purpose', withPosts ? ['avatar', 'post'] : ['avatar'])
    .delete();
  await trx('members').where({ id: member.id }).update(anonymous(member.id));
  await keepAnAdmin(trx, actor.site);
  await touchSite(trx);

  const action = await logAction(trx, actor, 'member.erase', { memberId });
  if (!withPosts) return action;
  await trx('topics').where({ author_id: member.id }).update({ title: 'Untitled', summary: null });
  const selection = { categoryIds: [...actor.site.categories.keys()], authorIds: [member.id], evenGone: true as const };
  const plan: Phase[] = [
    { subject: 'posts', selection, values: { removal_id: action.id } },
    { subject: 'trash', of: 'posts', authorId: member.id, before: action.created_at },
  ];
  return launch(trx, actor.site, action, plan);
}

function anonymous(id: number): Partial<MemberRow> {
  const nothing = {
    email: null,
    email_key: null,
    password_hash: null,
    totp_secret: null,
    bio: null,
    avatar_key: null,
    time_zone: null,
  };
  // `import_key` stays: it is a one-way hash, and without it a second import would bring the name back.
  return {
    ...nothing,
    state: 'erased',
    name: 'Former member',
    name_key: `~${id}`,
    email_verified: 0,
    suspended_until: null,
  };
}

/** The log keeps what was done, and loses what it said about the person. */
async function scrubLog(trx: Trx, member: MemberRow): Promise<void> {
  const own = trx('changes').where({ subject: 'members', subject_id: member.id });
  const renames: ChangeRow[] = await own.clone().where({ field: 'name' });
  await own.delete();
  await trx('actions').where({ member_id: member.id }).update({ reason: '' });
  await trx('actions').where({ member_id: member.id, kind: 'member.rename' }).update({ details: '{}' });

  const known = [member.email, member.name, ...renames.map((rename): string => JSON.parse(rename.old_value))];
  for (const word of known.filter((each) => each !== null)) {
    const whole = new RegExp(
      `(?<![\\p{L}\\p{N}])${word.replace(/[$()*+.?[\\\]^{|}]/g, '\\$&')}(?![\\p{L}\\p{N}])`,
      'giu',
    );
    for (const [table, column] of [
      ['actions', 'reason'],
      ['notes', 'body'],
    ] as const) {
      const rows: { id: number; text: string }[] = await containingInAnyCase(trx(table), column, word).select(
        'id',
        `${column} as text`,
      );
      for (const { id, text } of rows) await trx(table).where({ id }).update(column, text.replace(whole, '[erased]'));
    }
  }
}
