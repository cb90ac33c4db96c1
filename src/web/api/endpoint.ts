import type { z } from 'zod';
import type { Trx } from '../../db/connection.ts';
import { signedIn } from '../../forum/access/actor.ts';
import type { Limit } from '../../forum/access/limits.ts';
import { isStaff } from '../../forum/access/policy.ts';
import { forbidden, parse } from '../../forum/refusal.ts';
import type { Shown } from '../../forum/site/censor.ts';
import { wordAll } from '../../text/messages/word-all.ts';
import type { Ctx } from '../http/context.ts';
import { limit, transactFor } from '../http/forms.ts';

interface Contract<In extends z.ZodType = z.ZodType, Out extends z.ZodType = z.ZodType> {
  summary: string;
  /** The query string of a GET, or else the JSON body. */
  input?: In;
  /** The request's or the response's body is a file's bytes. The input is then the query string. */
  bytes?: 'in' | 'out';
  output: Out;
  status?: 201 | 202;
  limit?: Limit;
}

/** One declaration gives an endpoint its route, its validation and its entry in the OpenAPI document. */
export interface Endpoint extends Contract {
  method: 'get' | 'post' | 'put' | 'patch' | 'delete';
  path: string;
  handle(ctx: Ctx): Promise<void>;
}

type Answer<Out extends z.ZodType> = Shown<z.input<Out>>;

export function read<In extends z.ZodType, Out extends z.ZodType>(
  path: string,
  contract: Contract<In, Out>,
  answer: (ctx: Ctx, input: z.output<In>) => Promise<Answer<Out>>,
): Endpoint {
  return endpoint('get', path, contract, answer);
}

/** A change: it needs a token, and runs in one transaction. */
export function write<In extends z.ZodType, Out extends z.ZodType>(
  method: Exclude<Endpoint['method'], 'get'>,
  path: string,
  contract: Contract<In, Out>,
  change: (trx: Trx, ctx: Ctx, input: z.output<In>) => Promise<Answer<Out>>,
): Endpoint {
  return endpoint(method, path, contract, (ctx, input) => transactFor(ctx, (trx) => change(trx, ctx, input)));
}

export function endpoint<In extends z.ZodType, Out extends z.ZodType>(
  method: Endpoint['method'],
  path: string,
  contract: Contract<In, Out>,
  answer: (ctx: Ctx, input: z.output<In>) => Promise<Answer<Out>>,
): Endpoint {
  async function handle(ctx: Ctx): Promise<void> {
    if (needsToken({ method, path })) signedIn(ctx.actor);
    if (path.startsWith('/mod/') && !isStaff(ctx.actor)) throw forbidden();
    const input = contract.input && parse(contract.input, method === 'get' || contract.bytes ? ctx.query : ctx.input);
    if (contract.limit) await limit(ctx, contract.limit);
    // Parsing drops whatever the contract does not name, so nothing leaves by accident.
    const output = contract.output.parse(wordAll(ctx.actor.language, await answer(ctx, input as z.output<In>)));
    ctx.status = contract.status ?? 200;
    ctx.type = 'json';
    ctx.body = JSON.stringify(output);
  }
  return { ...contract, method, path, handle };
}

export function needsToken({ method, path }: Pick<Endpoint, 'method' | 'path'>): boolean {
  return method !== 'get' || /^\/(mod|me|conversations)(\/|$)/.test(path);
}
