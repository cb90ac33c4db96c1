import { readdirSync, readFileSync } from 'node:fs';
import { extname } from 'node:path';
import { packagePath } from '../../../config/root.ts';
import type { Language } from '../../text/messages/language.ts';
import type { MessageKey, Values } from '../../text/messages/message.ts';
import { Message } from '../../text/messages/message.ts';
import type { Prepared } from '../http/prepared.ts';
import { fragment, prepare } from '../http/prepared.ts';

const TYPES: Record<string, string> = {
  '.css': 'text/css; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.svg': 'image/svg+xml',
};

const FOLDER = packagePath('dist/assets');
const built = readdirSync(FOLDER).map((name) => ({ name, content: readFileSync(`${FOLDER}/${name}`, 'utf8') }));

export interface Assets {
  files: Map<string, Prepared>;
  /** Each file's address. It has a hash of the content, so a script has another address in each language. */
  paths: Record<string, string>;
}

const byLanguage = new WeakMap<Language, Assets>();

export function assetsIn(language: Language): Assets {
  const known = byLanguage.get(language);
  if (known) return known;
  const assets: Assets = { files: new Map(), paths: {} };
  for (const { name, content } of built) {
    const whole = name.endsWith('.js') ? withMessages(content, language) : content;
    const file = prepare(TYPES[extname(name)] ?? 'application/octet-stream', fragment(whole));
    assets.files.set(name, file);
    assets.paths[name] = `/assets/${file.tag}/${name}`;
  }
  byLanguage.set(language, assets);
  return assets;
}

/** See `assets/scripts/messages.ts`, which fills in the values. */
function withMessages(script: string, language: Language): string {
  const strings = Array.from(script.matchAll(/"(\w+(?:\.\w+)+)"/g), ([, text = '']) => text);
  const keys = strings.filter((text): text is MessageKey => Object.hasOwn(language.catalog, text));
  const messages = keys.map((key) => [key, language.word(new Message(key, selfNamedValues(language.catalog[key])))]);
  return `const MESSAGES=${JSON.stringify(Object.fromEntries(messages))};${script}`;
}

function selfNamedValues(text: string): Values {
  return Object.fromEntries(Array.from(text.matchAll(/{\s*(\w+)\s*}/g), ([, name]) => [name, `{${name}}`]));
}
