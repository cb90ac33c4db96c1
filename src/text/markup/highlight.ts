// Colours for code. A grammar can take seconds over text that was made for it, and the whole process would wait.
import { createHash } from 'node:crypto';
import { createRequire } from 'node:module';
import { type Context, createContext, Script } from 'node:vm';
import type { HLJSApi } from 'highlight.js';
import { LRUCache } from 'lru-cache';

const LANGUAGES = `apache bash c clojure cmake cpp csharp css dart diff dockerfile dos elixir erlang fortran go graphql
  haskell ini java javascript json julia kotlin latex less lisp lua makefile markdown matlab nginx nix objectivec ocaml
  perl php powershell python python-repl r ruby rust scala scheme scss shell sql swift typescript vbnet xml yaml`;

/** The library's scopes that get a colour, under the class that gives it. The rest would only add weight to a page. */
const SCOPES = {
  comment: 'comment quote meta',
  keyword: 'keyword name selector-tag template-tag deletion',
  string: 'string regexp addition',
  number: 'number literal symbol attr attribute variable',
  title: 'title section type built_in selector-class selector-id',
};
const CLASS_OF = new Map(
  Object.entries(SCOPES).flatMap(([name, scopes]) => scopes.split(' ').map((scope) => [scope, `hljs-${name}`])),
);
export const CODE_CLASSES = [...new Set(CLASS_OF.values())];

const SAMPLE = 'if a(b, "c") { d = 1; } // e';
const LONGEST_CODE = 20_000;
const BLOCK_MS = 300;
/** All blocks together get this long at a stretch, and then this share of the time, however many a page has. */
const STRETCH_MS = 1000;
const SHARE = 0.2;

/** An empty value is for code that ran out of time, so that it does so once. */
const known = new LRUCache<string, string>({ maxSize: 1_000_000, sizeCalculation: (html) => html.length + 100 });
let library: HLJSApi | undefined;
let allowance = { ms: STRETCH_MS, at: 0 };

/** The code as HTML, or null where it is to be shown without colours. */
export function highlight(code: string, language: string): string | null {
  if (code.length > LONGEST_CODE) return null;
  const key = createHash('sha256').update(`${language} ${code}`).digest('base64');
  const earlier = known.get(key);
  if (earlier !== undefined) return earlier || null;

  const now = performance.now();
  const left = Math.min(STRETCH_MS, allowance.ms + (now - allowance.at) * SHARE);
  if (left <= 0) return null;
  library ??= loadLibrary();
  if (!library.getLanguage(language)) return null;

  const hljs = library;
  const colour = (text: string): string => hljs.highlight(text, { language, ignoreIllegals: true }).value;
  // A grammar is compiled on first use, which is no fault of this code's.
  colour(SAMPLE);
  const [started, used] = [performance.now(), process.cpuUsage()];
  const html = within(BLOCK_MS, () => colour(code));
  const [ended, { user, system }] = [performance.now(), process.cpuUsage(used)];
  const spent = Math.min(ended - started, (user + system) / 1000);
  allowance = { ms: left - spent, at: ended };
  if (html !== null) {
    const shown = withOwnClasses(html);
    known.set(key, shown);
    return shown;
  }
  // It may have been stopped halfway through compiling an embedded grammar.
  library = undefined;
  // On a busy machine the time may have gone to others, and then the code gets another chance.
  if (spent > BLOCK_MS / 2) known.set(key, '');
  return null;
}

function loadLibrary(): HLJSApi {
  const require = createRequire(import.meta.url);
  const hljs = (require('highlight.js/lib/core') as HLJSApi).newInstance();
  for (const name of LANGUAGES.split(/\s+/)) hljs.registerLanguage(name, require(`highlight.js/lib/languages/${name}`));
  return hljs;
}

let watched: { script: Script; context: Context } | undefined;

/** A script's timeout is the one way to stop a regular expression that is under way. */
function within(timeout: number, work: () => string): string | null {
  watched ??= { script: new Script('work()'), context: createContext() };
  try {
    return watched.script.runInContext(Object.assign(watched.context, { work }), { timeout });
  } catch (error) {
    if ((error as { code?: string }).code === 'ERR_SCRIPT_EXECUTION_TIMEOUT') return null;
    throw error;
  }
}

function withOwnClasses(html: string): string {
  const open: (string | undefined)[] = [];
  return html.replace(/<span class="(?:hljs-)?([^" ]*)[^>]*>|<\/span>/g, (tag, scope?: string) => {
    if (scope === undefined) return open.pop() ? tag : '';
    const name = CLASS_OF.get(scope);
    open.push(name);
    return name ? `<span class="${name}">` : '';
  });
}
