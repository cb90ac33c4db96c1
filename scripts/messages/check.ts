// Holds the catalog and its uses to each other. The build runs this, so that no reader meets a missing message.
import { readdirSync, readFileSync } from 'node:fs';
import { type MessageFormatElement, parse, TYPE } from '@formatjs/icu-messageformat-parser';
import { PLAIN_TAGS } from '../../src/text/messages/message.ts';
import { type Use, usesInSource, usesInTemplate } from './uses.ts';

const CATALOG = 'config/locales/en.json';

export function problemsInProject(): string[] {
  const usesIn = (folder: string, ending: string, find: typeof usesInSource): Use[] =>
    readdirSync(folder, { recursive: true, encoding: 'utf8' })
      .filter((name) => name.endsWith(ending))
      .map((name) => `${folder}/${name.replaceAll('\\', '/')}`)
      .flatMap((file) => find(file, readFileSync(file, 'utf8')));
  const uses = [...usesIn('src', '.ts', usesInSource), ...usesIn('templates', '.njk', usesInTemplate)];
  return messageProblems(JSON.parse(readFileSync(CATALOG, 'utf8')), uses);
}

/** A sentence for each fault. */
export function messageProblems(catalog: Record<string, string>, uses: Use[]): string[] {
  const problems: string[] = [];
  const parsed = new Map<string, MessageFormatElement[]>();
  const used = new Set(uses.map((use) => use.key));
  for (const [key, text] of Object.entries(catalog)) {
    if (!used.has(key)) problems.push(`${CATALOG}: nothing uses "${key}".`);
    try {
      parsed.set(key, flattened(parse(text)));
    } catch (error) {
      problems.push(`${CATALOG}: "${key}" is not an ICU message (${(error as Error).message}).`);
    }
  }
  for (const use of uses) {
    const found = problemsOf(use, catalog, parsed.get(use.key ?? ''));
    problems.push(...found.map((problem) => `${use.file}:${use.line}: ${problem}`));
  }
  return problems;
}

function problemsOf({ file, key, values }: Use, catalog: object, elements?: MessageFormatElement[]): string[] {
  if (key === null || values === null) return ['write out the key of the message and the names of its values.'];
  if (!Object.hasOwn(catalog, key)) return [`the catalog has no message "${key}".`];
  if (!elements) return [];

  const tags = elements.flatMap((each) => (each.type === TYPE.tag ? [each.value] : []));
  const isPage = file.startsWith('templates/') && !file.startsWith('templates/mail/');
  const unfit = tags.find((tag) => !isPage || !(tag === 'link' || PLAIN_TAGS.includes(tag)));
  if (unfit) return [`"${key}" cannot have the tag <${unfit}> here.`];
  if (
    file.startsWith('src/web/assets/') &&
    elements.some(({ type }) => type !== TYPE.literal && type !== TYPE.argument)
  )
    return [`"${key}" is worded in the browser, so it can have only plain values.`];

  const wanted = [...new Set(elements.flatMap(valueNamedBy))];
  const clash = wanted.find((name) => PLAIN_TAGS.includes(name));
  if (clash) return [`"${key}" has a value with the name of the tag <${clash}>: rename it.`];
  return [
    ...wanted.filter((name) => !values.includes(name)).map((name) => `"${key}" needs the value "${name}".`),
    ...values.filter((name) => !wanted.includes(name)).map((name) => `"${key}" has no use for the value "${name}".`),
  ];
}

function valueNamedBy(element: MessageFormatElement): string[] {
  if (element.type === TYPE.literal || element.type === TYPE.pound) return [];
  return element.type === TYPE.tag && element.value !== 'link' ? [] : [element.value];
}

function flattened(elements: MessageFormatElement[]): MessageFormatElement[] {
  return elements.flatMap((element) => {
    const options = 'options' in element ? Object.values(element.options).flatMap((option) => option.value) : [];
    return [element, ...flattened('children' in element ? element.children : options)];
  });
}
