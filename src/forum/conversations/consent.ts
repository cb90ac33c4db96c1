// Who may write to whom, and how much.

import { z } from 'zod';
import type { Db, Query, Trx } from '../../db/connection.ts';
import { distinct, update } from '../../db/queries.ts';
import type { ConversationRow, MemberRow, ParticipantRow, PrivateMessageRow } from '../../db/rows.ts';
import { type Message, msg } from '../../text/messages/message.ts';
import { type Actor, signedIn } from '../access/actor.ts';
import { tooSoon } from '../access/limits.ts';
import { speaksForTeam } from '../access/participation.ts';
import { contributor, whySilenced } from '../access/policy.ts';
import { line } from '../fields.ts';
import { ignoredBy } from '../reading/following.ts';
import { forbidden, invalid } from '../refusal.ts';
import { asIssue } from '../schema-errors.ts';
import { canSignIn, findMemberForUpdate, hasProfile, memberWithHandle } from '../store/members.ts';
import { isNewcomer, owesConfirmation, refuseWhileHoldingAll } from '../store/newcomers.ts';
import { DAY, FOREVER } from '../time.ts';

export const MAX_PARTICIPANTS = 20;
/** What a newcomer may do in a day. Nobody else sees a private message, so none of theirs can be held instead. */
const NEWCOMER_DAY = { people: 5, messages: 20 };

export const messagingInput = z.object({ messagesFrom: z.enum(['everyone', 'established', 'nobody']) });

export async function setMessaging(
  trx: Trx,
  actor: Actor,
  { messagesFrom }: z.output<typeof messagingInput>,
): Promise<void> {
  await update(trx, 'members', signedIn(actor).id, { messages_from: messagesFrom });
}

/** A form has them in one field, with commas between them. A name that has a comma goes in quotation marks. */
function splitNames(field: string): string[] {
  const parts = Array.from(
    field.matchAll(/[^\S\n]*"([^"]+)"\s*(?=[,，、]|$)|[^,，、\n]+/g),
    ([whole, quoted]) => quoted ?? whole,
  );
  return parts.filter((name) => name.trim());
}

export const names = z.preprocess(
  (value) => (typeof value === 'string' ? splitNames(value) : value),
  z
    .array(line(msg('noun.name'), 300), asIssue(msg('conversation.needsNames')))
    .min(1, asIssue(msg('conversation.needsNames')))
    .max(MAX_PARTICIPANTS, asIssue(msg('conversation.tooMany', { most: MAX_PARTICIPANTS }))),
);

export interface Named {
  member: MemberRow;
  /** Refusals repeat this, since the member's own name may be censored. */
  typed: string;
}

/** A link names a member by their id. The form shows their name instead, unless that is censored. */
export async function nameToType(db: Db, { site }: Actor, handle: string): Promise<string> {
  const member = handle.startsWith('~') ? await memberWithHandle(db, handle) : undefined;
  if (!member || !hasProfile(member) || site.filter.censor(member.name) !== member.name) return handle;
  return [member.name, `"${member.name}"`].find((typed) => splitNames(typed)[0] === member.name) ?? handle;
}

/** Each once, and without the actor. */
export async function membersNamed(db: Db, actor: Actor, typedNames: string[]): Promise<Named[]> {
  const named = new Map<number, Named>();
  for (const typed of typedNames) {
    const member = (await memberWithHandle(db, typed)) ?? (await memberWithHandle(db, typed.replace(/^@/, '')));
    // Only the team may learn of an account that awaits approval.
    if (!member || !(hasProfile(member) || (speaksForTeam(actor) && canSignIn(member))))
      throw invalid('to', msg('member.unknownName', { name: typed }));
    named.set(member.id, { member, typed });
  }
  named.delete(signedIn(actor).id);
  if (named.size === 0) throw invalid('to', msg('conversation.onlyYourself'));
  return [...named.values()];
}

/** Refuses unless the actor may bring these members into a conversation. */
export async function authorizeInviting(trx: Trx, actor: Actor, invited: Named[]): Promise<void> {
  const { id } = contributor(actor);
  await refuseWhileHoldingAll(trx, actor);
  if (await owesConfirmation(trx, actor)) throw forbidden(msg('conversation.confirmFirst'));
  const newcomer = await isNewcomer(trx, actor);
  const ignoring = await whoIgnores(
    trx,
    id,
    invited.map(({ member }) => member.id),
  );

  const ignored = await ignoredBy(trx, id);

  for (const { member, typed } of invited) {
    // They could not answer.
    if (ignored.includes(member.id)) throw invalid('to', msg('conversation.youIgnore', { name: typed }));
    const takesThem = member.messages_from === 'everyone' || (member.messages_from === 'established' && !newcomer);
    const isReachable = member.state === 'active' && (member.suspended_until ?? 0) < FOREVER;
    // One sentence for every cause, so that nobody learns that they are ignored.
    if (!takesThem || !isReachable || ignoring.includes(member.id))
      throw invalid('to', msg('conversation.notTaking', { name: typed }));
  }
  if (newcomer) await refuseUnlessWithinReach(trx, id, invited);
}

async function refuseUnlessWithinReach(trx: Trx, newcomerId: number, invited: Named[]): Promise<void> {
  const added = trx('participants').where({ added_by: newcomerId }).whereNot({ member_id: newcomerId });
  const reached = await rowsToday<ParticipantRow>(trx, newcomerId, added);
  const people = distinct([...reached.map((each) => each.member_id), ...invited.map(({ member }) => member.id)]);
  if (people.length <= NEWCOMER_DAY.people) return;
  const tooMany = msg('conversation.newcomerPeople', { most: NEWCOMER_DAY.people });
  const [first] = reached;
  throw first && invited.length <= NEWCOMER_DAY.people
    ? tooSoon(tooMany, first.created_at + DAY)
    : invalid('to', tooMany);
}

/** Null if the actor may add a message. A member can answer the team whatever else they are barred from. */
export async function whyNoMessage(db: Db, actor: Actor, conversation: ConversationRow): Promise<Message | null> {
  if (conversation.addressee_id !== null) return null;
  const silenced = whySilenced(actor);
  if (silenced) return silenced.detail;
  const { id } = signedIn(actor);
  const others = (await presentIn(db, conversation)).filter((each) => each !== id);
  const [ignoring, ignored] = [await whoIgnores(db, id, others), await ignoredBy(db, id)];
  if (others.some((each) => !ignoring.includes(each) && !ignored.includes(each))) return null;
  return others.some((each) => ignored.includes(each))
    ? msg('conversation.allIgnored')
    : msg('conversation.nobodyListens');
}

export async function refuseUnlessWithinAllowance(
  trx: Trx,
  actor: Actor,
  conversation: ConversationRow,
): Promise<void> {
  if (!whySilenced(actor) && !(await isNewcomer(trx, actor))) return;
  const { id } = signedIn(actor);
  // What they sent to others does not keep them from answering the team.
  const sent = trx('private_messages').where({
    author_id: id,
    ...(conversation.addressee_id && { conversation_id: conversation.id }),
  });
  const freeing = (await rowsToday<PrivateMessageRow>(trx, id, sent.select('created_at'))).at(
    -NEWCOMER_DAY.messages,
  )?.created_at;
  if (freeing) throw tooSoon(msg('conversation.newcomerMessages', { most: NEWCOMER_DAY.messages }), freeing + DAY);
}

/** The lock makes requests that are sent together count each other. */
async function rowsToday<Row>(trx: Trx, memberId: number, rows: Query): Promise<Row[]> {
  await findMemberForUpdate(trx, memberId);
  return rows.where('created_at', '>', Date.now() - DAY).orderBy('created_at');
}

export function presentIn(db: Db, { id }: ConversationRow): Promise<number[]> {
  return db('participants').where({ conversation_id: id, left_after: null }).pluck('member_id');
}

export function whoIgnores(db: Db, ignoredId: number, among: number[]): Promise<number[]> {
  return db('ignores').where({ ignored_id: ignoredId }).whereIn('member_id', among).pluck('member_id');
}
