import { z } from 'zod';
import { type Endpoint, needsToken } from './endpoint.ts';
import { problem } from './shapes.ts';

type Schema = z.core.JSONSchema.BaseSchema;

const BYTES = { '*/*': {} };

export function openApiDocument(endpoints: Endpoint[], serverUrl: string): object {
  const schemas: Record<string, unknown> = {};

  /** Named shapes move out to the components, where every operation shares them. */
  function schemaOf(shape: z.ZodType, io: 'input' | 'output'): Schema {
    const json = JSON.stringify(z.toJSONSchema(z.object({ shape }), { io, unrepresentable: 'any' }));
    const { properties, $defs } = JSON.parse(json.replaceAll('#/$defs/', '#/components/schemas/'));
    Object.assign(schemas, $defs);
    return properties.shape;
  }

  function operationOf(endpoint: Endpoint): object {
    const { method, path, summary, bytes, status = 200 } = endpoint;
    const input = endpoint.input && schemaOf(endpoint.input, 'input');
    const inPath = [...path.matchAll(/:(\w+)/g)].map(([, name]) => ({
      name,
      in: 'path',
      required: true,
      schema: { type: name === 'id' ? 'integer' : 'string' },
    }));
    const inQuery = Object.entries(((method === 'get' || bytes) && input?.properties) || {}).map(([name, schema]) => ({
      name,
      in: 'query',
      schema,
    }));
    return {
      summary,
      operationId: method + path.replace(/[/:-]+(\w)/g, (_, letter: string) => letter.toUpperCase()),
      security: needsToken(endpoint) ? [{ token: [] }] : [{}, { token: [] }],
      parameters: [...inPath, ...inQuery],
      ...(method !== 'get' &&
        input && { requestBody: { content: bytes ? BYTES : { 'application/json': { schema: input } } } }),
      responses: {
        [status]: {
          description: summary,
          content: bytes === 'out' ? BYTES : { 'application/json': { schema: schemaOf(endpoint.output, 'output') } },
        },
        default: {
          description: 'A refusal or a failure',
          content: { 'application/problem+json': { schema: schemaOf(problem, 'output') } },
        },
      },
    };
  }

  const paths: Record<string, object> = {};
  for (const endpoint of endpoints) {
    const path = endpoint.path.replace(/:(\w+)/g, '{$1}');
    paths[path] = { ...paths[path], [endpoint.method]: operationOf(endpoint) };
  }
  return {
    openapi: '3.1.0',
    info: { title: 'Folkmoot API', version: '1' },
    servers: [{ url: serverUrl }],
    paths,
    components: { schemas, securitySchemes: { token: { type: 'http', scheme: 'bearer' } } },
  };
}
