import { foldCase, foldKey } from './fold.ts';
import { lookalikesOf } from './lookalikes.ts';
import { type Message, msg } from './messages/message.ts';

export const MAX_NAME = 30;

const HIDDEN = /[\p{C}\p{Default_Ignorable_Code_Point}\u2800\u{1d159}]/u;
/** Persian and the scripts of India need joiners for their ordinary spelling. */
const SPELLING_JOINER = /(?<=[\u0600-\u0dff])[\u200c\u200d](?=[\u0600-\u0dff])/g;
const EMOJI_GLUE = /(?<=\p{Extended_Pictographic}\p{Emoji_Modifier}?)\ufe0f?(?:\u200d(?=\p{Extended_Pictographic}))?/gu;
/** These have a meaning in addresses, at sign-in, or in the Markdown around a mention. */
const FORBIDDEN_SIGN = /[@/\\<>~"“”?#%*`[\]|]/;
const STRAY_MARKS = /(?<![\p{L}\p{M}])\p{M}|\p{M}{5}/u;
const SIMILAR_SCRIPTS = [/\p{sc=Latin}/u, /\p{sc=Cyrillic}/u, /\p{sc=Greek}/u];

export function cleanName(typed: string): string {
  return typed.normalize('NFC').replace(/\s+/g, ' ').trim();
}

/** Why a member cannot have this name, or null. */
export function nameProblem(name: string): Message | null {
  if ([...name].length > MAX_NAME) return msg('name.tooLong', { most: MAX_NAME });
  const spelling = name.replace(SPELLING_JOINER, '').replace(EMOJI_GLUE, '');
  if (HIDDEN.test(spelling)) return msg('name.invisible');
  if (!/[\p{L}\p{N}\p{Extended_Pictographic}]/u.test(spelling)) return msg('name.noLetter');
  const sign = FORBIDDEN_SIGN.exec(spelling.normalize('NFKC'))?.[0];
  if (sign) return msg('name.forbiddenSign', { sign });
  if (STRAY_MARKS.test(spelling)) return msg('name.strayAccents');
  if (spelling.split(/[^\p{L}\p{M}]+/u).some(mixesScripts)) {
    return msg('name.mixedScripts');
  }
  return null;
}

function mixesScripts(word: string): boolean {
  const plain = word.normalize('NFKC');
  return SIMILAR_SCRIPTS.filter((script) => script.test(plain)).length > 1;
}

/** Equal for names that differ only in case, Unicode form or look-alike letters. */
export function nameKey(name: string): string {
  const letters = foldKey(cleanName(name).replace(/\p{Default_Ignorable_Code_Point}/gu, '')).normalize('NFD');
  return Array.from(letters, latinTwin).join('').replaceAll('’', "'").normalize('NFC');
}

/**
 * A key ignores case, so a letter gets one twin for both of its forms. The capital decides, since capitals
 * are the closer copies; the likenesses too faint to impersonate anyone would only merge honest names.
 */
function latinTwin(letter: string): string {
  if (/[a-zгипьω]/.test(letter)) return letter;
  if (letter === 'ӏ') return 'l';
  const twins = [...lookalikesOf(letter.toUpperCase()), ...lookalikesOf(letter)];
  return foldCase(twins.find((twin) => /[a-z]/i.test(twin)) ?? letter);
}
