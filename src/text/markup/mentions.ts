import type { StateInline, Token } from 'markdown-it';
import { cleanName, MAX_NAME } from '../names.ts';
import type { Mention } from './referents.ts';

const LETTER = String.raw`\p{L}\p{M}\p{N}_`;
/** Dots, hyphens, joiners and apostrophes count only inside a name, and a possessive 's is left out. */
const BARE_NAME = String.raw`[${LETTER}]+(?:(?:[.·・\u200c\u200d-]|['’](?!s(?![${LETTER}])))[${LETTER}]+)*`;
/** Without the signs that no name can hold. There is room for one that is typed with its accents apart. */
const QUOTED_NAME = String.raw`[^\n@/\\<>~"“”?#%*\x60[\]|]{1,${MAX_NAME * 4}}`;
/** Not after a Latin letter, as in an email address, but Chinese puts no space before a mention. */
export const MENTION_SIGN = String.raw`@(?<![\p{sc=Latin}\p{sc=Cyrl}\p{sc=Greek}\d@/][_+]{0,9}@)`;
const MENTION = new RegExp(`${MENTION_SIGN}(?:["“](${QUOTED_NAME})["”]|(${BARE_NAME}))`, 'uy');

/**
 * Reads `@name` and `@"any name"`, outside code and links. It reads the source itself, so that nothing within a name
 * is taken for emphasis, an entity, an emoji or an address.
 */
export function readMention(state: StateInline, silent: boolean): boolean {
  if (silent || state.src[state.pos] !== '@' || state.linkLevel > 0) return false;
  MENTION.lastIndex = state.pos;
  const match = MENTION.exec(state.src);
  if (!match || MENTION.lastIndex > state.posMax) return false;
  const bare = match[2] && withoutClosingEmphasis(state, match[2]);
  const name = cleanName(bare ?? match[1] ?? '').toWellFormed();
  if (!/[\p{L}\p{N}\p{Extended_Pictographic}]/u.test(name) || [...name].length > MAX_NAME) return false;

  const typed = bare ? `@${bare}` : match[0];
  const open = Object.assign(state.push('link_open', 'a', 1), { markup: 'mention', info: name, meta: { typed } });
  open.attrs = [
    ['class', 'mention'],
    ['href', `/u/${encodeURIComponent(name)}`],
  ];
  state.push('text', '', 0).content = `@${name}`;
  state.push('link_close', 'a', -1);
  state.pos += typed.length;
  return true;
}

/** Emphasis is looked for this far back, so that a long paragraph is not read again for each mention. */
const DELIMITERS_SEEN = 200;

/** In `_thanks @ann_` the last sign ends the emphasis. In `@_pear_` and a lone `@ann_` it is part of the name. */
function withoutClosingEmphasis(state: StateInline, name: string): string {
  if (!name.endsWith('_') || name.length > MAX_NAME * 4) return name;
  let unclosed = 0;
  for (const { marker, open, close } of state.delimiters.slice(-DELIMITERS_SEEN)) {
    if (marker !== 0x5f) continue;
    if (close && unclosed > 0) unclosed--;
    else if (open) unclosed++;
  }
  const leading = name.length - name.replace(/^_+/, '').length;
  const trailing = name.length - name.replace(/_+$/, '').length;
  return name.slice(0, name.length - Math.max(0, Math.min(unclosed, trailing - leading)));
}

/** The name that a `link_open` token mentions, if it is a mention. */
export function mentionOf(token: Token): string | undefined {
  return token.markup === 'mention' ? token.info : undefined;
}

export interface PlacedMention extends Mention {
  typed: string;
  open: Token;
  text: Token;
  close: Token;
}

export function mentionsIn(tokens: readonly Token[]): PlacedMention[] {
  const mentions: PlacedMention[] = [];
  let quoteDepth = 0;
  for (const [at, open] of tokens.entries()) {
    if (open.tag === 'blockquote') quoteDepth += open.nesting;
    const name = mentionOf(open);
    if (!name) continue;
    const [text, close] = tokens.slice(at + 1, at + 3) as [Token, Token];
    mentions.push({ name, quoted: quoteDepth > 0, typed: String(open.meta?.typed), open, text, close });
  }
  return mentions;
}
