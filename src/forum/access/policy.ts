// "May this actor do that?" Commands enforce these answers, and pages show their buttons from the same ones.

import type { MemberRow, PostRow, TopicRow } from '../../db/rows.ts';
import { type Message, msg } from '../../text/messages/message.ts';
import { forbidden, type Refusal } from '../refusal.ts';
import { type Power, type Right, SCOPED } from '../site/permissions.ts';
import type { Category, Role } from '../site/site.ts';
import { FOREVER, momentMessage } from '../time.ts';
import { type Actor, isApproved, isStaffRole, isSuspended, rolesOf, signedIn, zoneOf } from './actor.ts';

/** Without a category: whether the actor has the power anywhere. */
export function can(actor: Actor, power: Power, categoryId?: number): boolean {
  return actor.empowered && actor.roles.some((role) => grants(role, power, categoryId));
}

export function grants(role: Role, power: Power, categoryId?: number): boolean {
  if (role.builtin === 'admin') return true;
  if (power === 'administer' || !role.permissions.includes(power)) return false;
  return categoryId === undefined || !role.scope || !SCOPED.includes(power) || role.scope.includes(categoryId);
}

export function canEverywhere(actor: Actor, power: Power): boolean {
  return actor.empowered && actor.roles.some((role) => grants(role, power) && !(role.scope && SCOPED.includes(power)));
}

export function authorize(actor: Actor, power: Power, categoryId?: number): void {
  if (can(actor, power, categoryId)) return;
  signedIn(actor);
  throw forbidden();
}

export function authorizeEverywhere(actor: Actor, power: Power): void {
  authorize(actor, power);
  if (!canEverywhere(actor, power)) throw forbidden();
}

export function isStaff(actor: Actor): boolean {
  return actor.empowered && actor.roles.some(isStaffRole);
}

/** Whether the category lets the actor in. Its moderators always may; starting and replying need reading too. */
export function admits(actor: Actor, right: Right, category: Category | undefined): boolean {
  if (!category || category.removal_id !== null) return false;
  if (can(actor, 'moderate', category.id)) return true;
  if (right !== 'read' && !(actor.member && admits(actor, 'read', category))) return false;
  const audience = category[`${right}_by`];
  if (audience === 'roles') return actor.roles.some((role) => category.admitted[right].includes(role.id));
  return audience === 'everyone' || isApproved(actor);
}

/** The signed-in member, provided that they may add to the forum. */
export function contributor(actor: Actor): MemberRow {
  const member = signedIn(actor);
  const refusal = whySilenced(actor);
  if (refusal) throw refusal;
  return member;
}

export function whySilenced(actor: Actor): Refusal | null {
  const { member } = actor;
  if (!member) return null;
  if (member.state === 'pending') return forbidden(msg('account.pending'));
  if (!isSuspended(member)) return isStaff(actor) ? null : whyKeptOut(actor);
  const until = member.suspended_until ?? FOREVER;
  if (until >= FOREVER) return forbidden(msg('account.suspended'));
  return forbidden(msg('account.suspendedUntil', { until: momentMessage(until, zoneOf(actor)) }));
}

function whyKeptOut(actor: Actor): Refusal | null {
  if (actor.blocked) return forbidden(msg('account.blocked'));
  return owesAcceptance(actor) ? forbidden(msg('account.owesAcceptance')) : null;
}

export function owesAcceptance(actor: Actor): boolean {
  const { rulesPageId, rulesSince } = actor.site.settings;
  return (
    rulesPageId !== null &&
    actor.member !== null &&
    (actor.member.rules_accepted_at ?? -1) < rulesSince &&
    !isStaff(actor)
  );
}

type Place = Pick<TopicRow, 'category_id' | 'locked' | 'locked_until' | 'locked_paths' | 'standing'>;

export function isLocked(topic: Pick<TopicRow, 'locked' | 'locked_until'>): boolean {
  return topic.locked === 1 && (topic.locked_until ?? Infinity) > Date.now();
}

export function inLockedBranch({ locked_paths }: Place, post: Pick<PostRow, 'path'>): boolean {
  return locked_paths?.split(' ').some((path) => post.path.startsWith(path)) ?? false;
}

export function isClosed(topic: Place, post: Pick<PostRow, 'path'>): boolean {
  return isLocked(topic) || inLockedBranch(topic, post);
}

/** Null if a member who is not silenced, with the actor's roles, may reply in the topic, or to one post of it. */
export function whyNoReply(actor: Actor, topic: Place, parent?: Pick<PostRow, 'path'>): Message | null {
  if (topic.standing !== 'live') return msg('reply.unpublished');
  if (!can(actor, 'moderate', topic.category_id)) {
    const until = topic.locked_until && momentMessage(topic.locked_until, zoneOf(actor));
    if (isLocked(topic)) return until ? msg('reply.lockedUntil', { until }) : msg('reply.locked');
    if (parent && inLockedBranch(topic, parent)) return msg('reply.branchLocked');
  }
  const category = actor.site.categories.get(topic.category_id);
  const open = actor.member ? admits(actor, 'reply', category) : category?.reply_by !== 'roles';
  return open ? null : msg('reply.restricted');
}

type Authored = Pick<PostRow, 'author_id'>;

export function mayEdit(actor: Actor, topic: Place, post: Authored & Pick<PostRow, 'path'>): boolean {
  const moderates = can(actor, 'moderate', topic.category_id);
  if (post.author_id !== actor.member?.id) return moderates && isAtLeast(actor, post.author_id);
  return mayWithdraw(actor, post) && (moderates || !isClosed(topic, post));
}

export function mayWithdraw(actor: Actor, post: Authored): boolean {
  return post.author_id === actor.member?.id && !isSuspended(actor.member);
}

/** Earlier revisions may hold what was edited out on purpose, so they are not public. */
export function maySeeOriginal(actor: Actor, topic: Place, post: Authored): boolean {
  return post.author_id === actor.member?.id || can(actor, 'moderate', topic.category_id);
}

/** Whether the actor has every power that the role gives, wherever it gives it. */
function hasPowersOf(actor: Actor, role: Role): boolean {
  if (role.builtin === 'admin') return can(actor, 'administer');
  return role.permissions.every((permission) =>
    role.scope ? role.scope.every((id) => can(actor, permission, id)) : canEverywhere(actor, permission),
  );
}

/** A role can open categories too, so whoever gives it must be able to read those. */
export function mayGrant(actor: Actor, role: Role): boolean {
  const opened = [...actor.site.categories.values()].filter(
    (category) => category.removal_id === null && category.admitted.read.includes(role.id),
  );
  return can(actor, 'roles') && hasPowersOf(actor, role) && opened.every((c) => admits(actor, 'read', c));
}

/** A member is above the actor when they have any power that the actor lacks. */
export function isAtLeast(actor: Actor, memberId: number): boolean {
  return rolesOf(actor.site, memberId).every((role) => hasPowersOf(actor, role));
}

export function authorizeOver(actor: Actor, power: Power, memberId: number): void {
  authorize(actor, power);
  if (!isAtLeast(actor, memberId)) throw forbidden(msg('member.aboveYou'));
}
