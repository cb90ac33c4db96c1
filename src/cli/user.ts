import { text } from 'node:stream/consumers';
import { z } from 'zod';
import { OperatorError } from '../../config/environment.ts';
import { transact } from '../db/connection.ts';
import type { MemberRow } from '../db/rows.ts';
import { isSuspended, operator, rolesOf } from '../forum/access/actor.ts';
import { memberWithLogin, rescueMember } from '../forum/accounts/credentials.ts';
import { hashPassword, whyGuessable } from '../forum/accounts/passwords.ts';
import { accountInput, createMember } from '../forum/accounts/registration.ts';
import { setRoles } from '../forum/accounts/roles.ts';
import { reinstateMember } from '../forum/moderation/sanctions.ts';
import { parse } from '../forum/refusal.ts';
import { decideRegistrations } from '../forum/review/registrations.ts';
import { asIssue } from '../forum/schema-errors.ts';
import type { Forum } from '../forum/site/forum.ts';
import { canSignIn } from '../forum/store/members.ts';
import { ENGLISH } from '../text/messages/language.ts';
import { msg } from '../text/messages/message.ts';
import { withForum } from './session.ts';

const creation = accountInput.extend({
  role: z.enum(['admin', 'moderator'], asIssue(msg('role.notBuiltIn'))).optional(),
});

export async function create(name: string, options: { email: string; role?: string }): Promise<void> {
  const password = (await text(process.stdin)).replace(/\r?\n$/, '');
  const input = parse(creation, { name, password, ...options });
  const weakness = await whyGuessable(input.password, input);
  if (weakness) console.error(`Warning: ${ENGLISH.word(weakness)}`);
  const hash = await hashPassword(input.password);
  await withForum(async (forum) => {
    const actor = operator(await forum.site());
    const member = await transact(forum.db, (trx) => createMember(trx, actor, { ...input, hash }, input.role));
    console.log(`Created ${input.role ?? 'member'} ${member.name}.`);
  });
}

export function reset(name: string): Promise<void> {
  return withForum(async (forum) => {
    const [actor, member] = [operator(await forum.site()), await accountNamed(forum, name)];
    console.log(await transact(forum.db, (trx) => rescueMember(trx, actor, member.id)));
  });
}

export function rescue(name: string): Promise<void> {
  return withForum(async (forum) => {
    const [actor, member] = [operator(await forum.site()), await accountNamed(forum, name)];
    const roleIds = [...rolesOf(actor.site, member.id), ...actor.roles].map((role) => role.id);
    const reason = actor.site.language.word(msg('reason.rescued'));
    const link = await transact(forum.db, async (trx) => {
      if (member.state === 'pending')
        await decideRegistrations(trx, actor, { ids: [member.id], approve: true, reason });
      if (isSuspended(member)) await reinstateMember(trx, actor, member.id, { reason });
      await setRoles(trx, actor, member.id, { roleIds: [...new Set(roleIds)], reason });
      return rescueMember(trx, actor, member.id, { dropSecondFactor: true });
    });
    console.log(link);
  });
}

export async function accountNamed({ db }: Forum, name: string): Promise<MemberRow> {
  const member = await memberWithLogin(db, name);
  if (!member) throw new OperatorError(`No member is named "${name}". Create one with: folkmoot user create`);
  if (!canSignIn(member))
    throw new OperatorError(`"${name}" is ${member.state} and cannot sign in. Choose another account.`);
  return member;
}
