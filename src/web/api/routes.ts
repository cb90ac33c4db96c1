import { absoluteUrl } from '../../forum/site/site.ts';
import { newRouter } from '../http/context.ts';
import { conversations } from './conversations.ts';
import { defending } from './defending.ts';
import { files } from './files.ts';
import { governing } from './governing.ts';
import { moderating } from './moderating.ts';
import { openApiDocument } from './openapi.ts';
import { polls } from './polls.ts';
import { reading } from './reading.ts';
import { reviewing } from './reviewing.ts';
import { writing } from './writing.ts';

const PREFIX = '/api/v1';
const endpoints = [
  ...reading,
  ...writing,
  ...polls,
  ...conversations,
  ...files,
  ...moderating,
  ...reviewing,
  ...governing,
  ...defending,
];

export const apiRoutes = newRouter(PREFIX);

for (const { method, path, handle } of endpoints) apiRoutes[method](path, handle);

apiRoutes.get('/openapi.json', (ctx) => {
  ctx.type = 'json';
  ctx.body = JSON.stringify(openApiDocument(endpoints, absoluteUrl(ctx.actor.site, PREFIX)));
});
