// What a program written against one OpenAPI document would trip over in another.

const UPPER_LIMITS = ['maximum', 'exclusiveMaximum', 'maxLength', 'maxItems'];
const LOWER_LIMITS = ['minimum', 'exclusiveMinimum', 'minLength', 'minItems'];

export function lostFromApi(released, today): string[] {
  const lost: string[] = [];

  /** Whatever could be sent must still be taken, and whatever is answered must be of a kind that could be before. */
  function compare(side: 'input' | 'output', wasSchema, isSchema, at: string) {
    const [were, are] = [variantsOf(released, wasSchema), variantsOf(today, isSchema)];
    for (const variant of side === 'input' ? were : are) {
      const others = (side === 'input' ? are : were).filter((other) => holds(other.type, variant.type));
      if (others.length === 0) {
        lost.push(`${at} changed type from ${typesOf(were)} to ${typesOf(are)}`);
        continue;
      }
      // Of several alternatives of one type, one that suits is enough.
      const from = lost.length;
      const attempts = others.map((other) => {
        if (side === 'input') compareInput(variant, other, at);
        else compareOutput(other, variant, at);
        return lost.splice(from);
      });
      lost.push(...attempts.sort((a, b) => a.length - b.length)[0]);
    }
  }

  function compareInput(was, is, at: string) {
    if (!is.type && !is.enum) return;
    if (is.enum && !was.enum) lost.push(`${at} takes only ${is.enum}`);
    for (const value of was.enum ?? []) if (is.enum?.includes(value) === false) lost.push(`${at} lost ${value}`);
    for (const name of is.required ?? []) if (!was.required?.includes(name)) lost.push(`${at}.${name} became required`);
    for (const limit of UPPER_LIMITS) if (is[limit] < (was[limit] ?? Infinity)) lost.push(`${at}: ${limit} is lower`);
    for (const limit of LOWER_LIMITS) if (is[limit] > (was[limit] ?? -Infinity)) lost.push(`${at}: ${limit} is higher`);
    compareParts('input', was, is, at);
  }

  function compareOutput(was, is, at: string) {
    if (was.format && was.format !== is.format) lost.push(`${at} is no longer a ${was.format}`);
    for (const name of was.required ?? [])
      if (is.properties?.[name] && !is.required?.includes(name)) lost.push(`${at}.${name} became optional`);
    compareParts('output', was, is, at);
  }

  function compareParts(side: 'input' | 'output', was, is, at: string) {
    if (was.items) compare(side, was.items, is.items ?? {}, `${at}[]`);
    for (const [name, schema] of Object.entries(was.properties ?? {})) {
      if (is.properties?.[name]) compare(side, schema, is.properties[name], `${at}.${name}`);
      else lost.push(`${at}.${name} is gone`);
    }
  }

  const operations = operationsOf(today);
  for (const [key, was] of operationsOf(released)) {
    const [is, at] = [operations.get(key), was.name];
    if (!is) {
      lost.push(`${at} is gone`);
      continue;
    }
    if (was.operationId !== is.operationId) lost.push(`${at} has another operationId`);
    if (isOpen(was) && !isOpen(is)) lost.push(`${at} needs a token`);
    compare('input', queryOf(was), queryOf(is), `${at} query`);
    compare('input', bodyOf(was), bodyOf(is), `${at} body`);
    for (const [status, { content }] of Object.entries(was.responses)) {
      for (const [type, { schema }] of Object.entries(content)) {
        const answer = is.responses[status]?.content?.[type];
        if (answer) compare('output', schema, answer.schema, `${at} ${status}`);
        else lost.push(`${at} no longer answers ${status} with ${type}`);
      }
    }
  }
  return lost;
}

/** By method and path, whatever the path's parameters are called. */
function operationsOf({ paths }) {
  const operations = Object.entries(paths).flatMap(([path, methods]) =>
    Object.entries(methods).map(([method, each]) => ({ ...each, name: `${method.toUpperCase()} ${path}` })),
  );
  return new Map(operations.map((each) => [each.name.replace(/{\w+}/g, '{}'), each]));
}

/** A schema's alternatives, with references followed, each of one type or of any. */
function variantsOf(document, schema) {
  if (schema.$ref) return variantsOf(document, document.components.schemas[schema.$ref.split('/').at(-1)]);
  const alternatives = schema.anyOf ?? schema.oneOf;
  if (alternatives) return alternatives.flatMap((each) => variantsOf(document, each));
  return [schema.type].flat().map((type) => ({ ...schema, type, ...('const' in schema && { enum: [schema.const] }) }));
}

const holds = (wide, narrow) => !wide || wide === narrow || (wide === 'number' && narrow === 'integer');
const typesOf = (variants) => variants.map(({ type }) => type ?? 'any').join('|');
const isOpen = ({ security = [{}] }) => security.some((scheme) => Object.keys(scheme).length === 0);
const bodyOf = ({ requestBody }) => requestBody?.content['application/json']?.schema ?? { type: 'object' };

function queryOf({ parameters = [] }) {
  const query = parameters.filter((each) => each.in === 'query');
  return {
    type: 'object',
    properties: Object.fromEntries(query.map(({ name, schema }) => [name, schema])),
    required: query.filter((each) => each.required).map(({ name }) => name),
  };
}
