// Addresses that begin with `www.` in place of a scheme.
import type { MarkdownIt, StateInline } from 'markdown-it';

/** It needs two more labels, and is no part of a word, a path, a longer host or an email address. */
export const WWW = String.raw`(?<![a-z\d.@/\\-])www\.(?=[\p{L}\p{N}-]{1,63}\.[\p{L}\p{N}])`;
const WWW_HERE = new RegExp(WWW, 'iuy');
/** Text up to such an address, with none of the signs at which the parser's other rules begin. */
const TEXT_BEFORE = new RegExp(String.raw`[^\n!#$%&*+:<=>@[\\\]^_\x60{}~-]*?(?=${WWW})`, 'iuy');
const LONGEST = 2000;

export const withScheme = (address: string): string => (/^www\./i.test(address) ? `http://${address}` : address);

export function linkWww(markdown: MarkdownIt): void {
  // This finds what is left once emphasis is known, as in `_www.example.org_`.
  markdown.linkify.add('www.', {
    validate(text, after, { re }) {
      const start = after - 'www.'.length;
      WWW_HERE.lastIndex = start;
      if (!WWW_HERE.test(text)) return 0;
      const validator = re.get_http_validator();
      validator.lastIndex = 0;
      const address = validator.exec(`//${text.slice(start, start + LONGEST)}`)?.[0];
      return address ? address.length - '//www.'.length : 0;
    },
    normalize(match) {
      match.url = withScheme(match.url);
    },
  });
  markdown.inline.ruler.before('text', 'www', readAddress);
}

/** Takes the address whole, before the `__init__` or `:x:` in its path can be read as markup. */
function readAddress(state: StateInline, silent: boolean): boolean {
  if (silent || state.linkLevel > 0) return false;
  TEXT_BEFORE.lastIndex = state.pos;
  const before = TEXT_BEFORE.exec(state.src)?.[0];
  if (before === undefined) return false;
  const start = state.pos + before.length;
  if (start + 'www.'.length > state.posMax) return false;
  const found = state.md.linkify.matchAtStart(state.src.slice(start, Math.min(start + LONGEST, state.posMax)));
  const address = found ? withoutClosingMarkup(found.raw, state.src[start - 1]) : '';
  state.pending += address ? before : state.src.slice(state.pos, start + 'www.'.length);
  state.pos = start + (address.length || 'www.'.length);
  if (!address) return true;

  state.push('link_open', 'a', 1).attrs = [['href', state.md.normalizeLink(withScheme(address))]];
  state.push('text', '', 0).content = address;
  state.push('link_close', 'a', -1);
  return true;
}

function withoutClosingMarkup(address: string, opening = ''): string {
  let end = address.length;
  while (address[end - 1] === '*' || (/[_~]/.test(opening) && address[end - 1] === opening)) end--;
  return address.slice(0, end);
}
