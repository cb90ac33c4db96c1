import { z } from 'zod';
import { deleteFile } from '../../forum/uploads/deleting.ts';
import { fileInput, findFile, listOwnFiles } from '../../forum/uploads/files.ts';
import { receiveBody } from '../http/arriving.ts';
import { paramOf } from '../http/context.ts';
import { sendFile } from '../http/downloads.ts';
import { type Endpoint, endpoint, read, write } from './endpoint.ts';
import * as shapes from './shapes.ts';

const file = z
  .object({
    key: z.string(),
    name: z.string(),
    url: z.string().meta({ description: 'Within the forum. A link to it in a post or a message attaches it.' }),
    size: z.int(),
    createdAt: shapes.time,
  })
  .meta({ id: 'File' });

export const files: Endpoint[] = [
  endpoint(
    'post',
    '/files',
    { summary: 'Upload a file', input: fileInput, bytes: 'in', output: file, status: 201, limit: 'upload' },
    (ctx, { name }) => receiveBody(ctx, name),
  ),

  {
    method: 'get',
    path: '/files/:key',
    summary: 'Download a file, or a range of it',
    bytes: 'out',
    output: z.never(),
    handle: async (ctx) => sendFile(ctx, await findFile(ctx.db, ctx.actor, paramOf(ctx, 'key'))),
  },

  read(
    '/me/files',
    { summary: 'List the caller’s files', input: shapes.paged, output: shapes.list(file) },
    ({ db, actor }, { page }) => listOwnFiles(db, actor, page),
  ),

  write(
    'delete',
    '/files/:key',
    { summary: 'Delete a file for good', output: z.object({ deleted: z.boolean() }) },
    async (trx, ctx) => {
      await deleteFile(trx, ctx.actor, paramOf(ctx, 'key'));
      return { deleted: true };
    },
  ),
];
