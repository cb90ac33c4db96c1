import { msg } from '../../text/messages/message.ts';
export const PERMISSIONS = {
  moderate: msg('permission.moderate'),
  announce: msg('permission.announce'),
  log: msg('permission.log'),
  words: msg('permission.words'),
  members: msg('permission.members'),
  addresses: msg('permission.addresses'),
  roles: msg('permission.roles'),
  categories: msg('permission.categories'),
} as const;

export type Permission = keyof typeof PERMISSIONS;

/** What a check can ask for. No role can be given `administer`: it belongs to admins alone. */
export type Power = Permission | 'administer';

/** The permissions that can be limited to some categories. The others concern the whole forum. */
export const SCOPED: readonly Power[] = ['moderate', 'announce', 'log'];

export function isPermission(name: string): name is Permission {
  return Object.hasOwn(PERMISSIONS, name);
}

/** What a category can let a role do. */
export const RIGHTS = ['read', 'start', 'reply'] as const;

export type Right = (typeof RIGHTS)[number];
