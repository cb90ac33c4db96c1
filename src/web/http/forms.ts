import { z } from 'zod';
import { type Trx, transact } from '../../db/connection.ts';
import type { Work } from '../../db/transactions.ts';
import { type Limit, spend } from '../../forum/access/limits.ts';
import { isStaff } from '../../forum/access/policy.ts';
import { checkbox } from '../../forum/fields.ts';
import { invalid } from '../../forum/refusal.ts';
import { once } from '../../forum/site/submissions.ts';
import { MAX_IMAGE_BYTES, prepareImage } from '../../forum/uploads/images.ts';
import type { Image } from '../../forum/uploads/uploads.ts';
import { msg } from '../../text/messages/message.ts';
import { wordAll } from '../../text/messages/word-all.ts';
import { addressOf, type Ctx, clientOf, type Handler, type Routes } from './context.ts';
import { conclude, type Outcome } from './redirects.ts';

/** A page with a form that posts to its own address. */
export function form(routes: Routes, path: string, show: Handler, submit: Handler): void {
  routes.get(path, show);
  routes.post(path, orShow(show, submit));
}

/** If `submit` is refused, `show` runs instead, with the messages and with all that was typed. */
export function orShow(show: Handler, submit: Handler): Handler {
  return (ctx) => {
    ctx.showAgain = show;
    return submit(ctx);
  };
}

/** Requests to one route run the same command, and so can share the costs of a transaction. */
export function transactFor<T>(ctx: Ctx, work: (trx: Trx) => Promise<T>): Promise<T> {
  return transact(ctx.db, work, `${ctx.method} ${ctx.routerPath}`);
}

/** Runs a change once, however often the same form is sent. Its result is stored, and a repeat gets that. */
export function transactOnce<T>(ctx: Ctx, change: Work<T>): Promise<T> {
  const { _csrf, _once, ...fields } = ctx.received ?? ctx.input;
  // The first release's keys are still stored, so a file adds to the key only when there is one.
  const sizes = [ctx.upload?.bytes.length, ...(ctx.spooled ? [ctx.spooled.size] : [])];
  const key = _once && JSON.stringify([_once, ctx.actor.member?.id, ctx.path, fields, ...sizes]);
  const run = (work: Work<T>): Promise<T> => transactFor(ctx, work);
  return typeof key === 'string' && key ? once(ctx.db, key, run, change) : run(change);
}

/** Runs a form's change, and then redirects. */
export async function commit(ctx: Ctx, change: Work<Outcome>): Promise<void> {
  // Worded before it is stored, since a repeat may reach a later release with other messages.
  const outcome = await transactOnce(ctx, async (trx) => wordAll(ctx.actor.language, await change(trx)));
  if (ctx.session.kept?.path === ctx.path) ctx.session.kept = undefined;
  conclude(ctx, outcome);
}

/** The limits that stop a flood of posts would also stop staff clearing up after one. */
const WAIVED_FOR_STAFF: Limit[] = ['post', 'search', 'upload'];

/** Counted by account, each new account would bring a fresh allowance of these. */
const BY_ADDRESS: Limit[] = ['registration', 'sign-in', 'reset'];

export async function limit(ctx: Ctx, name: Limit): Promise<void> {
  if (WAIVED_FOR_STAFF.includes(name) && isStaff(ctx.actor)) return;
  await spend(ctx.forum, name, BY_ADDRESS.includes(name) ? addressOf(ctx) : clientOf(ctx));
}

export function uploadedBytes(ctx: Ctx, field: string): Buffer | null {
  if (ctx.upload?.truncated) throw invalid(field, msg('file.tooLarge', { megabytes: MAX_IMAGE_BYTES / 2 ** 20 }));
  return ctx.upload?.bytes ?? null;
}

export async function uploadedImage(ctx: Ctx, purpose: Image['purpose'], field: string): Promise<Image | null> {
  const bytes = uploadedBytes(ctx, field);
  if (!bytes) return null;
  await limit(ctx, 'upload');
  return prepareImage(bytes, purpose, field);
}

/** The form of a button that turns something on or off. */
export const switchInput = z.object({ on: checkbox });
