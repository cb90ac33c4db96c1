// Learns which fields each route takes, and the values offered for them, from the forum itself.
import { load } from 'cheerio/slim';
import { routers } from '../../src/web/app.ts';
import { isHtml } from '../security/crawler.ts';
import { type Case, routeOf, type Stage, send } from '../security/routes/stage.ts';

export class Fields {
  #byRoute = new Map<string, Map<string, Set<unknown>>>();

  of(route: string) {
    if (!this.#byRoute.has(route)) this.#byRoute.set(route, new Map());
    return this.#byRoute.get(route);
  }

  #add(method: string, path: string, name: string, values: unknown[]) {
    const layer = routers
      .flatMap((router) => router.match(path, method).pathAndMethod)
      .find((each) => each.methods.length);
    if (!layer || name === '_csrf') return;
    const fields = this.of(routeOf({ method, pattern: String(layer.path) }));
    // Ids would aim a request at something other than what was made for it.
    const words = values.filter((value) => value !== undefined && !/^\d+$/.test(value)).slice(0, 8);
    fields.set(name, new Set([...(fields.get(name) ?? []), ...words]));
  }

  async learnFromPages(stage: Stage, cases: Case[]) {
    const admin = await stage.cast('admin');
    for (const each of cases.filter(({ method, when, final }) => method === 'GET' && !when && !final)) {
      const request = await stage.prepare(each, admin);
      const asGuest = each.allowed.includes('guest') ? [stage.forum.guest()] : [];
      for (const person of [admin, ...asGuest]) {
        const response = await send(person, request);
        if (isHtml(response)) this.#readPage(load(response.text), stage.forum.url + request.path);
      }
    }
  }

  #readPage($, here: string) {
    for (const control of $('form [name]')) {
      const { method = 'get', action = '' } = $(control).closest('form').attr();
      const { name, type, value, formaction } = control.attribs;
      const options = [...$(control).find('option')].map((option) => option.attribs.value);
      const offered = type === 'checkbox' ? [value ?? 'on'] : control.name === 'button' ? [value] : options;
      this.#add(method.toUpperCase(), new URL(formaction ?? action, here).pathname, name, offered);
    }
    for (const link of $('a[href*="?"]')) {
      const { pathname, searchParams } = new URL(link.attribs.href, here);
      for (const [name, value] of searchParams) this.#add('GET', pathname, name, [value]);
    }
  }

  async learnFromOpenApi(stage: Stage) {
    const { paths } = await stage.forum.guest().api('GET', '/openapi.json');
    for (const [path, operations] of Object.entries(paths)) {
      for (const [method, { parameters, requestBody }] of Object.entries(operations)) {
        const learn = (name: string, schema) => {
          this.#add(
            method.toUpperCase(),
            `/api/v1${path}`,
            name,
            schema.type === 'boolean' ? [true] : (schema.enum ?? []),
          );
          for (const [inner, each] of Object.entries(schema.properties ?? {})) learn(`${name}.${inner}`, each);
        };
        for (const each of parameters) if (each.in === 'query') learn(each.name, each.schema);
        const { properties = {} } = requestBody?.content['application/json']?.schema ?? {};
        for (const [name, schema] of Object.entries(properties)) learn(name, schema);
      }
    }
  }
}
