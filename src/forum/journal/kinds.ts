import type { Message } from '../../text/messages/message.ts';
import { CONTENT_KINDS } from './content-kinds.ts';
import type { Kind } from './kind.ts';
import { MEMBER_KINDS } from './member-kinds.ts';
import { SITE_KINDS } from './site-kinds.ts';

const kinds = { ...CONTENT_KINDS, ...MEMBER_KINDS, ...SITE_KINDS };

export type ActionKind = keyof typeof kinds;

export const KINDS: Record<ActionKind, Kind> = kinds;

export function kindOf(action: { kind: string }): Kind {
  return KINDS[action.kind as ActionKind];
}

/** The headline of the notice that an action sent. */
export function noticeOf(action: { kind: string }): Message {
  const { notice, label } = kindOf(action);
  return notice ?? label;
}
