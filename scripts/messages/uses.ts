// Finds the calls of `msg` and `t`, in source files and in templates.
import { parse } from '@babel/parser';
import nunjucks from 'nunjucks';

export interface Use {
  file: string;
  line: number;
  /** Null if it is not written out in the call. */
  key: string | null;
  /** The names of the values, or null if they are not written out in the call. */
  values: string[] | null;
}

// biome-ignore lint/suspicious/noExplicitAny: a node of either parser's tree, whose shapes are checked as it is walked
type Node = any;

function* nodesOf(node: Node): Generator<Node> {
  if (typeof node !== 'object' || node === null) return;
  yield node;
  for (const [name, child] of Object.entries(node)) if (name !== 'loc') yield* nodesOf(child);
}

const allOrNull = (names: (string | null)[]): string[] | null => (names.includes(null) ? null : (names as string[]));

export function usesInSource(file: string, source: string): Use[] {
  if (!/\b(msg|t)\(/.test(source)) return [];
  const { program } = parse(source, { sourceType: 'module', plugins: ['typescript'], attachComment: false });
  const calls = [...nodesOf(program)].filter(
    (node) => node.type === 'CallExpression' && ['msg', 't'].includes(node.callee.name),
  );
  return calls.map(({ loc, arguments: [key, values = { properties: [] }] }) => ({
    file,
    line: loc.start.line,
    key: key?.type === 'StringLiteral' ? key.value : null,
    values: allOrNull(
      values.properties?.map((each: Node) => (each.computed ? null : (each.key?.name ?? null))) ?? [null],
    ),
  }));
}

export function usesInTemplate(file: string, source: string): Use[] {
  const calls = [...nodesOf(parseTemplate(file, source))].filter(
    (node) => node.typename === 'FunCall' && node.name.value === 't',
  );
  return calls.map(
    ({
      lineno,
      args: {
        children: [key, values = { typename: 'KeywordArgs', children: [] }],
      },
    }) => ({
      file,
      line: lineno + 1,
      key: key?.typename === 'Literal' ? key.value : null,
      values: values.typename === 'KeywordArgs' ? values.children.map((pair: Node) => pair.key.value) : null,
    }),
  );
}

function parseTemplate(file: string, source: string): Node {
  try {
    return (nunjucks as Node).parser.parse(source);
  } catch (error) {
    throw new Error(`${file}:${(error as Node).lineno}: ${(error as Error).message}`);
  }
}
