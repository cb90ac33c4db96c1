import type { z } from 'zod';
import type { Trx } from '../../db/connection.ts';
import type { ActionRow } from '../../db/rows.ts';
import type { Actor } from '../../forum/access/actor.ts';
import { readAction } from '../../forum/moderation/log.ts';
import { idOf } from '../http/context.ts';
import type { Endpoint } from './endpoint.ts';
import { write } from './endpoint.ts';
import * as shapes from './shapes.ts';

/** A command that answers with its entry in the log. 202 marks those that may still be running. */
export function acting<S extends z.ZodType>(
  path: string,
  summary: string,
  input: S,
  command: (trx: Trx, actor: Actor, input: z.output<S>) => Promise<ActionRow>,
): Endpoint {
  return write('post', path, { summary, input, output: shapes.action, status: 202 }, async (trx, { actor }, given) =>
    readAction(trx, actor, (await command(trx, actor, given)).id),
  );
}

export function actingOn<S extends z.ZodType>(
  path: string,
  summary: string,
  input: S,
  command: (trx: Trx, actor: Actor, id: number, input: z.output<S>) => Promise<ActionRow>,
): Endpoint {
  return write('post', path, { summary, input, output: shapes.action }, async (trx, ctx, given) =>
    readAction(trx, ctx.actor, (await command(trx, ctx.actor, idOf(ctx), given)).id),
  );
}
