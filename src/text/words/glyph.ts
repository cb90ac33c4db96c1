import { foldCase } from '../fold.ts';
import { LEET, lookalikesOf } from '../lookalikes.ts';

/** An `unspaced` letter is one of a script written without spaces, where a word may begin anywhere. */
export type Kind = 'letter' | 'digit' | 'unspaced' | 'mark' | 'space' | 'sign' | 'invisible';

/** One character as the matcher sees it, with case and Unicode form folded away. */
export interface Glyph {
  code: number;
  kind: Kind;
  /** Whether it makes one word with a neighbour that also does. */
  joins: boolean;
  /** A second small letter that this capital belongs to, or 0. */
  alias: number;
  /** The letters it may be a disguise for. */
  standsFor: readonly number[];
}

export const CODE_POINTS = 0x110000;

const UNSPACED =
  /[\p{scx=Han}\p{scx=Hira}\p{scx=Kana}\p{sc=Bopo}\p{sc=Thai}\p{sc=Lao}\p{sc=Khmer}\p{sc=Mymr}\p{sc=Tibt}\p{sc=Yi}]/u;
/** The Arabic tatweel is visible, but only draws a word out. */
const INVISIBLE = /[\p{Default_Ignorable_Code_Point}\p{Cc}\u0640]/u;
/** Skin tones and variation selectors change how a character is drawn, not which one it is. */
const STYLING = /(?<=.)(?:\p{Emoji_Modifier}|\p{Variation_Selector}|\u034f)/gu;
/** Accents, and Hebrew and Arabic vowel points. Indic vowel signs and kana voicing marks are spelling. */
const ACCENT = /(?=\p{M})[\u0300-\u06ff\u1ab0-\u1aff\u1dc0-\u1dff\u20d0-\u20ff\ufe20-\ufe2f]/gu;
const UNSTROKED: Record<string, string> = { ø: 'o', ł: 'l', đ: 'd', ħ: 'h', ŧ: 't', ı: 'i' };
/** Turkish writes ı as I, and Greek drops its accents in capitals. */
const ALIASES: Record<string, string> = { I: 'ı', Α: 'ά', Ε: 'έ', Η: 'ή', Ι: 'ί', Ο: 'ό', Υ: 'ύ', Ω: 'ώ' };

/** The glyphs of one character with its marks: usually one, two for ß or ﬁ, none for an ignored accent. */
export function glyphsOf(cluster: string, ignoreAccents: boolean): Glyph[] {
  const typed = plainForm(cluster.replace(STYLING, ''));
  const written = ignoreAccents ? typed.normalize('NFD').replace(ACCENT, '').normalize('NFC') : typed;
  const folded = foldCase(written).replace('i\u0307', 'i').normalize('NFC');
  return Array.from(folded, (char) => {
    const kind = kindOf(char);
    return {
      code: kind === 'space' ? 32 : codeOf((ignoreAccents && UNSTROKED[char]) || char),
      kind,
      joins: kind === 'letter' || kind === 'digit' || (kind === 'mark' && kindOf(folded) === 'letter'),
      alias: ignoreAccents ? 0 : codeOf(ALIASES[written] ?? ''),
      standsFor: Array.from(LEET[written] ?? lookalikesOf(written), (letter) => codeOf(foldCase(letter))),
    };
  });
}

export function codeOf(char: string): number {
  return char.codePointAt(0) ?? 0;
}

/** NFKC, except that ™ and ² stay signs: as "tm" and "2" they would become part of the word before them. */
function plainForm(cluster: string): string {
  const plain = cluster.normalize('NFKC');
  const isLoneAccent = plain.length > 1 && plain.startsWith(' ');
  const staysSign = /^\p{No}/u.test(cluster) || (/^[\p{S}\p{P}]/u.test(cluster) && plain.length > 1);
  return (staysSign || isLoneAccent ? cluster.normalize('NFC') : plain).replace(/[‘’ʼ]/, "'").replace(/[‐–]/, '-');
}

function kindOf(text: string): Kind {
  const char = String.fromCodePoint(codeOf(text));
  if (/[\p{White_Space}\u2800]/u.test(char)) return 'space';
  if (INVISIBLE.test(char)) return 'invisible';
  if (/\p{M}/u.test(char)) return 'mark';
  if (/\p{L}/u.test(char)) return UNSPACED.test(char) ? 'unspaced' : 'letter';
  return /\p{Nd}/u.test(char) ? 'digit' : 'sign';
}
