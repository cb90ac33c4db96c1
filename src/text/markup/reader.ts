// The text that a reader sees in a Markdown document, and censoring on exactly that text.
import type { Token } from 'markdown-it';
import type { WordFilter } from '../words/filter.ts';
import { maskPieces, masksFor } from '../words/masks.ts';

interface Piece {
  text: string;
  /** Puts the censored text back. The breaks between blocks have nowhere to put it. */
  replace?: (text: string) => void;
}

const BREAK: Piece = { text: '\n' };

export function readerText(tokens: readonly Token[]): string {
  return piecesOf(tokens)
    .map((piece) => piece.text)
    .join('')
    .trimEnd();
}

/** Masks the tokens in place. They are matched as one text, so markup inside a word hides nothing. */
export function censorTokens(tokens: readonly Token[], filter: WordFilter): void {
  const pieces = piecesOf(tokens);
  const texts = pieces.map((piece) => piece.text);
  const masks = masksFor(filter.find(texts.join('')));
  if (masks.length === 0) return;
  for (const [at, text] of maskPieces(texts, masks).entries()) {
    if (text !== texts[at]) pieces[at]?.replace?.(text);
  }
}

function piecesOf(tokens: readonly Token[]): Piece[] {
  const pieces: Piece[] = [];
  const titles: Piece[] = [];
  const endLine = () => {
    if (pieces.at(-1)?.text.endsWith('\n') === false) pieces.push(BREAK);
  };
  for (const token of tokens) {
    const standsApart = token.block || token.type === 'image';
    if (standsApart) endLine();
    if (token.tag === 'br') {
      pieces.push({ text: '\n', replace: (content) => Object.assign(token, { type: 'text', content }) });
    } else if (token.content) {
      pieces.push({ text: token.content, replace: (content) => Object.assign(token, { content }) });
    }
    if (standsApart) endLine();
    const title = token.attrGet('title');
    if (title) titles.push({ text: String(title), replace: (text) => token.attrSet('title', text) }, BREAK);
  }
  // Titles come last, so that one cannot part a word that runs through its link.
  return pieces.concat(titles);
}
