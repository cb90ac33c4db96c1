// The kinds of action on members, and on who may become one.

import { msg } from '../../text/messages/message.ts';
import { removedAccounts, suspensionLength } from './facts.ts';
import type { Kind } from './kind.ts';

const member = { power: 'members', undoable: true } as const;

export const MEMBER_KINDS = {
  'member.warn': {
    ...member,
    label: msg('kind.memberWarn'),
    says: () => msg('log.memberWarn'),
    notice: msg('notice.warned'),
    public: true,
  },
  'member.message': { power: 'members', label: msg('kind.memberMessage'), says: () => msg('log.memberMessage') },
  'member.suspend': {
    ...member,
    label: msg('kind.memberSuspend'),
    says: (facts) => msg('log.memberSuspend', { length: suspensionLength(facts) }),
    notice: msg('notice.suspended'),
    public: true,
  },
  'member.reinstate': {
    ...member,
    label: msg('kind.memberReinstate'),
    says: () => msg('log.memberReinstate'),
    public: true,
  },
  'member.rename': {
    ...member,
    label: msg('kind.memberRename'),
    says: ({ name, to }) => (name ? msg('log.memberRename', { name, to }) : msg('log.memberRenameErased')),
    notice: msg('notice.renamed'),
  },
  'member.clear': {
    ...member,
    label: msg('kind.memberClear'),
    says: () => msg('log.memberClear'),
    notice: msg('notice.cleared'),
  },
  'member.create': { ...member, label: msg('kind.memberCreate'), says: () => msg('log.memberCreate') },
  'member.approve': {
    ...member,
    label: msg('kind.memberApprove'),
    says: ({ total }) => msg('log.memberApprove', { total }),
  },
  'member.decline': {
    ...member,
    label: msg('kind.memberDecline'),
    says: ({ total }) => msg('log.memberDecline', { total }),
  },
  'member.roles': {
    power: 'roles',
    undoable: true,
    label: msg('kind.memberRoles'),
    says: ({ to }) => (to ? msg('log.memberRoles', { to }) : msg('log.memberRolesNone')),
  },
  'members.spam': {
    ...member,
    label: msg('kind.membersSpam'),
    says: (facts) => msg('log.membersSpam', { accounts: removedAccounts(facts), total: facts.total }),
    notice: msg('notice.spam'),
    public: true,
  },
  'invitation.create': {
    ...member,
    label: msg('kind.invitationCreate'),
    says: ({ total }) => msg('log.invitationCreate', { total }),
  },
  'invitation.revoke': { ...member, label: msg('kind.invitationRevoke'), says: () => msg('log.invitationRevoke') },
  // These name no address, since the log has more readers than addresses do.
  'address.block': {
    power: 'addresses',
    undoable: true,
    label: msg('kind.addressBlock'),
    says: () => msg('log.addressBlock'),
  },
  'address.unblock': {
    power: 'addresses',
    undoable: true,
    label: msg('kind.addressUnblock'),
    says: () => msg('log.addressUnblock'),
  },
  'member.note': { power: 'members', label: msg('kind.memberNote'), says: () => msg('log.memberNote') },
  'member.rescue': { power: 'administer', label: msg('kind.memberRescue'), says: () => msg('log.memberRescue') },
  'member.erase': { power: 'administer', label: msg('kind.memberErase'), says: () => msg('log.memberErase') },
} satisfies Record<string, Kind>;
