import type { Message } from '../messages/message.ts';
import { fileNamedBy, fileOf, targetOf, uploadOf } from './images.ts';
import { lostCellProblem } from './limits.ts';
import { parseMail } from './mail.ts';
import { parseMarkdown } from './markdown.ts';
import { mentionOf, mentionsIn } from './mentions.ts';
import { plainParagraphs } from './plain.ts';
import { readerText } from './reader.ts';
import type { Mention } from './referents.ts';
import type { Format } from './render.ts';

export { excerpt } from './excerpt.ts';
export { quoteSource } from './quote.ts';

export interface Inspection {
  text: string;
  /** Names as typed, each once, except those inside quotations. */
  mentions: string[];
  /** The names inside quotations. */
  quotedMentions: string[];
  /** The keys of the images that are shown or linked. */
  uploads: string[];
  /** And of the files. */
  files: string[];
  /** Where it links to, apart from members and uploads. */
  links: string[];
  /** Why it would be slow to show or would lose text. */
  problem: Message | null;
}

/** The uncensored text that a reader sees, with blocks on lines of their own. Rules and search run on this. */
export function visibleText(source: string, format: Format): string {
  if (format === 'mail') {
    return parseMail(source)
      .map((run) => run.text)
      .join('\n');
  }
  return inspect(source).text;
}

/** All that posting needs to know about a Markdown source, from one parse. */
export function inspect(source: string): Inspection {
  const plain = plainParagraphs(source);
  if (plain)
    return {
      text: plain.join('\n'),
      mentions: [],
      quotedMentions: [],
      uploads: [],
      files: [],
      links: [],
      problem: null,
    };

  const { blocks, tokens, problem } = parseMarkdown(source);
  const mentions = mentionsIn(tokens);
  const uploads = new Set<string>();
  const files = new Set<string>();
  const links = new Set<string>();
  for (const token of tokens) {
    if (!targetOf(token) || mentionOf(token)) continue;
    const [upload, file] = [uploadOf(token), fileNamedBy(token)];
    if (file) files.add(file);
    if (upload) uploads.add(upload);
    else if (!fileOf(token)) links.add(targetOf(token));
  }
  return {
    text: readerText(tokens),
    mentions: namesOf(mentions.filter(({ quoted }) => !quoted)),
    quotedMentions: namesOf(mentions.filter(({ quoted }) => quoted)),
    uploads: [...uploads],
    files: [...files],
    links: [...links],
    problem: problem ?? lostCellProblem(source, blocks),
  };
}

function namesOf(mentions: Mention[]): string[] {
  return [...new Set(mentions.map(({ name }) => name))];
}
