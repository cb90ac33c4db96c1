import type { StateCore, Token } from 'markdown-it';

const LETTER = String.raw`\p{L}\p{M}\p{N}_`;
/** Dots, hyphens and apostrophes count only inside a name, and a possessive 's is left out. */
const BARE_NAME = `[${LETTER}]+(?:(?:[.·・-]|['’](?!s(?![${LETTER}])))[${LETTER}]+)*`;
/** Not after a Latin letter, as in an email address, but Chinese puts no space before a mention. */
const MENTION = new RegExp(
  String.raw`(?<![\p{sc=Latin}\p{sc=Cyrl}\p{sc=Greek}\d_@/])@(?:["“]([^"“”@/]{1,30})["”]|(${BARE_NAME}))`,
  'gu',
);
const LONGEST_NAME = 30;

/** Turns `@name` and `@"name with spaces"` into links, outside code and other links. */
export function linkMentions(state: StateCore): void {
  for (const block of state.tokens) {
    if (!block.children || !block.content.includes('@')) continue;
    let inLink = false;
    block.children = block.children.flatMap((token) => {
      if (token.tag === 'a') inLink = token.nesting === 1;
      return token.type === 'text' && !inLink ? splitAtMentions(state, token.content) : token;
    });
  }
}

/** The name that a `link_open` token mentions, if it is a mention. */
export function mentionOf(token: Token): string | undefined {
  return token.markup === 'mention' ? token.info : undefined;
}

function splitAtMentions(state: StateCore, source: string): Token[] {
  const text = (content: string) => Object.assign(new state.Token('text', '', 0), { content });
  const tokens: Token[] = [];
  let copied = 0;
  for (const match of source.matchAll(MENTION)) {
    const name = (match[1] ?? match[2] ?? '').trim();
    if (!/[\p{L}\p{N}\p{Extended_Pictographic}]/u.test(name) || [...name].length > LONGEST_NAME) continue;
    const open = Object.assign(new state.Token('link_open', 'a', 1), { markup: 'mention', info: name });
    open.attrSet('class', 'mention');
    open.attrSet('href', `/u/${encodeURIComponent(name.toWellFormed())}`);
    tokens.push(
      text(source.slice(copied, match.index)),
      open,
      text(`@${name}`),
      new state.Token('link_close', 'a', -1),
    );
    copied = match.index + match[0].length;
  }
  return [...tokens, text(source.slice(copied))];
}
