import type { ActionRow } from '../../db/rows.ts';
import { describe } from '../../forum/journal/actions.ts';
import { kindOf } from '../../forum/journal/kinds.ts';
import { seal, unseal } from '../../forum/site/signatures.ts';
import { type Message, msg } from '../../text/messages/message.ts';
import { wordAll } from '../../text/messages/word-all.ts';
import type { Ctx } from './context.ts';
import { FLASH_COOKIE, readCookie, writeCookie } from './cookies.ts';

/** What a page says, once, about the change that led to it. */
export interface Flash {
  text: string;
  /** An action that it offers to undo. */
  undo?: number;
  /** A second action of the same step, which is undone by itself. */
  also?: { text: string; undo: number };
  /** The address of the form that was accepted, whose draft the browser can now drop. */
  sent?: string;
}

/** Where a change leads, and what it says there. */
export interface Outcome extends Pick<Flash, 'undo'> {
  to: string;
  text?: string | Message;
  also?: { text: string | Message; undo: number };
}

/** A small action reports back where it was ordered. One that is still running leads to its progress. */
export function outcomeOf(action: ActionRow, to: string): Outcome {
  if (action.state === 'running') return { to: `/mod/actions/${action.id}` };
  return { to, text: msg('common.sentence', { text: describe(action) }), undo: kindOf(action).undoable && action.id };
}

export function redirect(ctx: Ctx, path: string, status = 303): void {
  ctx.status = status;
  ctx.set('Location', ctx.forum.config.address.base + (/^\/(?![/\\])/.test(path) ? path : '/'));
  ctx.body = '';
}

export function conclude(ctx: Ctx, { to, text, undo, also }: Outcome): void {
  // The script sends this when it stays on its page, and shows the outcome there.
  if (ctx.get('Folkmoot-In-Place')) {
    ctx.body = wordAll(ctx.actor.language, { to, text, undo });
    return;
  }
  if (text) {
    const flash: Flash = wordAll(ctx.actor.language, { text, undo, also, sent: ctx.path });
    writeCookie(
      ctx,
      FLASH_COOKIE,
      seal(ctx.actor.site, 'message', Buffer.from(JSON.stringify(flash)).toString('base64url')),
    );
  }
  redirect(ctx, to);
}

export function takeFlash(ctx: Ctx): Flash | null {
  const cookie = readCookie(ctx, FLASH_COOKIE);
  if (!cookie) return null;
  writeCookie(ctx, FLASH_COOKIE, null);
  const encoded = unseal(ctx.actor.site, 'message', cookie);
  return encoded ? JSON.parse(Buffer.from(encoded, 'base64url').toString()) : null;
}

/** A path within the forum, or else null. Whatever a visitor supplies as a destination passes through here. */
export function localPath(path: unknown): string | null {
  return typeof path === 'string' && /^\/(?![/\\])[\x21-\x5b\x5d-\x7e]{0,2000}$/.test(path) && !path.includes('/.')
    ? path
    : null;
}

/** The page of this forum that the visitor came from. */
export function referrer(ctx: Ctx): string | null {
  const { origin, base } = ctx.forum.config.address;
  const from = ctx.get('Referer');
  const root = [origin, `http://${ctx.get('Host')}`]
    .map((each) => each + base)
    .find((each) => from.startsWith(`${each}/`));
  return root ? localPath(from.slice(root.length)) : null;
}
