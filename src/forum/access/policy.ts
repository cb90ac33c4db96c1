// "May this actor do that?" Commands enforce these answers, and pages show their buttons from the same ones.

import type { MemberRow, PollRow, PostRow, TopicRow } from '../../db/rows.ts';
import { type Message, msg } from '../../text/messages/message.ts';
import { forbidden, type Refusal } from '../refusal.ts';
import type { Category } from '../site/category-tree.ts';
import { type Power, type Right, SCOPED } from '../site/permissions.ts';
import type { Role } from '../site/site.ts';
import { FOREVER, momentMessage } from '../time.ts';
import { type Actor, isApproved, isStaffRole, isSuspended, rolesOf, signedIn, zoneOf } from './actor.ts';

/** Without a category: whether the actor has the power anywhere. */
export function can(actor: Actor, power: Power, categoryId?: number): boolean {
  if (!actor.empowered || !actor.roles.some((role) => grants(role, power))) return false;
  if (categoryId === undefined) return true;
  const category = actor.site.categories.get(categoryId);
  if (!category) return canEverywhere(actor, power);
  // Whoever moderates a category reads it, and nobody may do that who cannot read those above it.
  if (power === 'moderate' && !getsInto(actor, category.above)) return false;
  return actor.roles.some((role) => grants(role, power, category));
}

export function grants(role: Role, power: Power, category?: Category): boolean {
  if (role.builtin === 'admin') return true;
  if (power === 'administer' || !role.permissions.includes(power)) return false;
  if (!category || !role.scope || !SCOPED.includes(power)) return true;
  return role.scope.some((id) => category.lineageIds.includes(id));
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

export function seesMemberList(actor: Actor): boolean {
  const audience = actor.site.settings.memberList;
  return audience === 'everyone' || (audience === 'members' && isApproved(actor));
}

/** Whether the category lets the actor in. Reading needs every category above it too, and writing needs reading. */
export function admits(actor: Actor, right: Right, category: Category | undefined): boolean {
  if (!category || category.removal_id !== null) return false;
  if (right === 'read') return getsInto(actor, category.above) && getsInto(actor, [category]);
  if (right === 'start' && category.heading) return false;
  if (can(actor, 'moderate', category.id)) return true;
  return actor.member !== null && admits(actor, 'read', category) && isLetIn(category, right, passOf(actor));
}

/** All that decides who reads a category. */
export interface Pass {
  approved: boolean;
  empowered: boolean;
  roles: Role[];
}

const passOf = (actor: Actor): Pass => ({
  approved: isApproved(actor),
  empowered: actor.empowered,
  roles: actor.roles,
});

function getsInto(actor: Actor, categories: Category[]): boolean {
  return categories.every((category) => category.read_by === 'everyone' || opens(passOf(actor), category));
}

/** By the category's own rule alone, whatever is above it. Its moderators always get in. */
export function opens(pass: Pass, category: Category): boolean {
  if (isLetIn(category, 'read', pass)) return true;
  return pass.empowered && pass.roles.some((role) => grants(role, 'moderate', category));
}

function isLetIn(category: Category, right: Right, { approved, roles }: Pass): boolean {
  const audience = category[`${right}_by`];
  if (audience === 'roles') return roles.some((role) => category.admitted[right].includes(role.id));
  return audience === 'everyone' || approved;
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

export function hasClosed({ closes_at }: PollRow): boolean {
  return closes_at !== null && closes_at <= Date.now();
}

/** Null while a poll takes votes. A lock stops them, but unlike closing it can be lifted, so it reveals no results. */
export function whyNoVote(topic: Place, post: Pick<PostRow, 'standing' | 'path'>, poll: PollRow): Message | null {
  if (hasClosed(poll)) return msg('poll.hasClosed');
  if (topic.standing !== 'live' || post.standing !== 'live') return msg('poll.unpublished');
  return isClosed(topic, post) ? msg('poll.locked') : null;
}

export function mayChooseAnswer(actor: Actor, topic: Place & Pick<TopicRow, 'author_id'>): boolean {
  if (!actor.site.categories.get(topic.category_id)?.takes_answers) return false;
  return can(actor, 'moderate', topic.category_id) || (topic.author_id === actor.member?.id && !isLocked(topic));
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
