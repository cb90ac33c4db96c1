// Why the forum itself put a post in the queue. The facts are stored, and worded when a moderator reads them.

import type { ReviewRow } from '../../db/rows.ts';
import { type Message, msg } from '../../text/messages/message.ts';

export type Cause =
  | { why: 'rules'; patterns: string[] }
  | {
      why:
        | 'newMember'
        | 'newMemberLink'
        | 'editedWhileHeld'
        | 'holdingAll'
        | 'repeated'
        | 'unconfirmed'
        | 'reports'
        | 'redactionUndone';
    };

export function encodeCause(cause: Cause): string {
  return JSON.stringify(cause);
}

/** A report's note is a member's text. The first release stored its causes as English sentences, which show as they are. */
export function readNote({ kind, note }: Pick<ReviewRow, 'kind' | 'note'>): string | Message {
  if (kind === 'report' && !note) return msg('queue.noteErased');
  const isCause = (kind === 'hold' || kind === 'edit' || kind === 'flag') && note.startsWith('{');
  return isCause ? explain(JSON.parse(note)) : note;
}

function explain(cause: Cause): Message {
  switch (cause.why) {
    case 'rules': {
      const patterns = cause.patterns.map((text) => msg('common.quoted', { text }));
      return msg('queue.cause.rules', { patterns });
    }
    case 'newMember':
      return msg('queue.cause.newMember');
    case 'newMemberLink':
      return msg('queue.cause.newMemberLink');
    case 'editedWhileHeld':
      return msg('queue.cause.editedWhileHeld');
    case 'holdingAll':
      return msg('queue.cause.holdingAll');
    case 'repeated':
      return msg('queue.cause.repeated');
    case 'unconfirmed':
      return msg('queue.cause.unconfirmed');
    case 'redactionUndone':
      return msg('queue.cause.redactionUndone');
    case 'reports':
      return msg('queue.cause.reports');
  }
}

export function isHidingByReports({ kind, note }: Pick<ReviewRow, 'kind' | 'note'>): boolean {
  return kind === 'hold' && note === encodeCause({ why: 'reports' });
}
