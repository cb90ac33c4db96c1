import { STATUS_CODES } from 'node:http';
import { isOutage } from '../../db/errors.ts';
import { missing, Refusal, type RefusalKind } from '../../forum/refusal.ts';
import { type Message, msg } from '../../text/messages/message.ts';
import { wordAll } from '../../text/messages/word-all.ts';
import type { Kept } from '../http/context.ts';
import { type Ctx, isApi, type Middleware } from '../http/context.ts';
import { redirect, referrer } from '../http/redirects.ts';
import { renderBare } from '../views/render.ts';
import { isFromHere } from './forgery.ts';

const STATUS: Record<RefusalKind, number> = {
  malformed: 400,
  'signed-out': 401,
  forbidden: 403,
  missing: 404,
  conflict: 409,
  'too-large': 413,
  invalid: 422,
  'too-fast': 429,
};

const HEADINGS: Record<number, Message> = {
  404: msg('problem.missing'),
  429: msg('problem.tooFast'),
  500: msg('problem.fault'),
  503: msg('problem.outage'),
};

/** The fields that hold what somebody took time to write. */
const PROSE = ['body', 'bio', 'reason'];

export const failures: Middleware = async (ctx, next) => {
  try {
    await next();
    if (ctx.body === undefined && ctx.status === 404) throw missing();
  } catch (error) {
    const { status, detail, fields } = wordAll(ctx.actor.language, diagnose(ctx, error));
    ctx.status = status;
    // The composer's script asks for JSON too.
    if (isApi(ctx) || ctx.get('Accept') === 'application/json') return sendProblem(ctx, detail, fields);
    if (status === 401) return askToSignIn(ctx, detail);
    if (error instanceof Refusal && (await showFormAgain(ctx, error))) return;
    const kept = keptOf(ctx);
    renderBare(ctx, 'forum/problem', {
      heading: HEADINGS[status] ?? msg('problem.refused'),
      detail,
      requestId: status >= 500 ? ctx.requestId : null,
      kept,
      // Another site must not get to put a ready-made form in front of a member.
      mayResend: kept !== null && status !== 404 && isFromHere(ctx),
      back: referrer(ctx),
      // With the database away the session is unknown, so the form goes back with the token that it came with.
      ...(status >= 500 && kept && { csrf: () => String(ctx.input._csrf) }),
    });
  }
};

function diagnose(ctx: Ctx, error: unknown): { status: number; detail: Message; fields?: Refusal['fields'] } {
  if (error instanceof Refusal) {
    if (error.retryAfterSeconds) ctx.set('Retry-After', String(error.retryAfterSeconds));
    return { status: STATUS[error.kind], detail: error.detail, fields: error.fields };
  }
  ctx.log.error({ id: ctx.requestId, err: error }, 'request failed');
  if (!isOutage(error)) return { status: 500, detail: msg('problem.faultDetail') };
  ctx.set('Retry-After', '10');
  return { status: 503, detail: msg('problem.outageDetail') };
}

/** RFC 9457. */
function sendProblem(ctx: Ctx, detail: string, fields: Record<string, string> = {}): void {
  if (ctx.status === 401) ctx.set('WWW-Authenticate', 'Bearer');
  const errors = Object.entries(fields).map(([field, message]) => ({ field, message }));
  ctx.body = JSON.stringify({
    type: 'about:blank',
    title: STATUS_CODES[ctx.status],
    status: ctx.status,
    detail,
    errors,
    requestId: ctx.requestId,
  });
  ctx.type = 'application/problem+json';
}

function askToSignIn(ctx: Ctx, detail: string): void {
  const kept = keptOf(ctx);
  const next = ctx.method === 'POST' ? (referrer(ctx) ?? '/') : ctx.url;
  if (kept) renderBare(ctx, 'forum/account/login', { form: { next }, kept, notice: detail });
  else redirect(ctx, `/login?next=${encodeURIComponent(next)}`);
}

/** Fails if the form's own page is now out of reach, and the general page then keeps the text. */
async function showFormAgain(ctx: Ctx, refusal: Refusal): Promise<boolean> {
  if (!ctx.showAgain) return false;
  ctx.refusal = refusal;
  try {
    await ctx.showAgain(ctx);
    return true;
  } catch (error) {
    if (!(error instanceof Refusal)) ctx.log.error({ id: ctx.requestId, err: error }, 'showing a form again failed');
    ctx.refusal = undefined;
    return false;
  }
}

function keptOf({ input, path }: Ctx): Kept | null {
  if (!PROSE.some((name) => typeof input[name] === 'string' && input[name])) return null;
  const fields = Object.entries(input).filter(
    ([name]) => name !== '_csrf' && name !== 'preview' && !/password/i.test(name),
  );
  return { path, fields: Object.fromEntries(fields) as Kept['fields'] };
}
