import type { StateCore, Token } from 'markdown-it';

const UPLOAD = /^\/uploads\/([0-9a-f]{32})\.webp$/;

/** Where a link or an image points, or '' for any other token. */
export function targetOf(token: Token): string {
  return String(token.attrGet('href') ?? token.attrGet('src') ?? '');
}

/** The key of the upload that a link or an image points at. */
export function uploadOf(token: Token): string | undefined {
  return UPLOAD.exec(targetOf(token))?.[1];
}

/** The key of the file that a link points at. */
export function fileOf(token: Token): string | undefined {
  return /^\/files\/([0-9a-f]{32})$/.exec(targetOf(token))?.[1];
}

/** The same for a whole address, as "Copy link" gives it. Whose forum that is cannot be told here. */
export function fileNamedBy(token: Token): string | undefined {
  return /\/files\/([0-9a-f]{32})$/.exec(targetOf(token))?.[1];
}

/**
 * Leaves only the forum's own uploads as images, each with its plain description as `content`.
 * Any other image would tell a stranger who is reading, so it becomes a link.
 */
export function linkForeignImages(state: StateCore): void {
  for (const block of state.tokens) {
    if (!block.children || !block.content.includes('![')) continue;
    let inLink = false;
    block.children = block.children.flatMap((token) => {
      if (token.tag === 'a') inLink = token.nesting === 1;
      if (token.type !== 'image') return token;
      const description = descriptionOf(token);
      if (uploadOf(token)) return Object.assign(token, { content: description, children: null });

      const text = new state.Token('text', '', 0);
      text.content = description || state.md.normalizeLinkText(targetOf(token));
      if (inLink) return text;
      const open = new state.Token('link_open', 'a', 1);
      open.attrs = [['href', targetOf(token)], ...(token.attrs ?? []).filter(([name]) => name === 'title')];
      return [open, text, new state.Token('link_close', 'a', -1)];
    });
  }
}

function descriptionOf(token: Token): string {
  if (token.type === 'image') return (token.children ?? []).map(descriptionOf).join('');
  return token.tag === 'br' ? ' ' : token.content;
}
