export interface Word {
  /** Without case or accents. */
  folded: string;
  start: number;
  end: number;
}

// These scripts put no spaces between words, or (Korean) none before particles. Each character counts as a word,
// so what a reader would call a word is a phrase, and is found wherever it stands.
const SCRIPTS = ['Han', 'Hiragana', 'Katakana', 'Hangul', 'Thai', 'Lao', 'Khmer', 'Myanmar'];
const UNSPACED = `[${SCRIPTS.map((script) => `\\p{Script=${script}}`).join('')}ーｰ]`;
const LETTER = '[\\p{L}\\p{N}]';
const SILENT = '[\\p{M}\\p{Default_Ignorable_Code_Point}]';
// Half-width voicing marks and the later parts of a decomposed Korean syllable are letters to Unicode.
const ATTACHED = '[\\p{M}\\uff9e\\uff9f\\u1160-\\u11ff]';

const WORD = new RegExp(
  [
    // C++ and F# are not C and F. After a longer word, the signs are more likely code or part of a link.
    '[A-Za-zＡ-Ｚａ-ｚ](?:[+＋]{2}|[#＃♯](?![A-Za-z]))',
    `(?=${LETTER})${UNSPACED}${ATTACHED}*`,
    `${LETTER}(?:[a-z]|(?!${UNSPACED})${LETTER}|${SILENT})*`,
  ].join('|'),
  'gu',
);

export function wordsIn(text: string): Word[] {
  const words: Word[] = [];
  for (const { 0: written, index: start } of text.matchAll(WORD)) {
    const folded = fold(written);
    if (folded) words.push({ folded, start, end: start + written.length });
  }
  return words;
}

const BEYOND_PLAIN = /[^\n -~‘’“”–—…]|[+#]/;

export function foldedWords(text: string): string[] {
  if (!BEYOND_PLAIN.test(text)) return text.toLowerCase().match(/[a-z\d]+/g) ?? [];
  return wordsIn(text).map((word) => word.folded);
}

// Accents, and the vowel points of Hebrew and Arabic, are often left out. Marks in other scripts tell words apart.
const OPTIONAL = /[\u0300-\u036f\u0591-\u05c7\u064b-\u065f\u0670]|\u0640|\p{Default_Ignorable_Code_Point}/gu;
const PLAINER: Record<string, string> = { æ: 'ae', œ: 'oe', ø: 'o', ł: 'l', đ: 'd', ß: 'ss', ς: 'σ', ı: 'i', '♯': '#' };
const ORNATE = new RegExp(`[${Object.keys(PLAINER).join('')}]`, 'g');

function fold(word: string): string {
  if (/^\w+$/.test(word)) return word.toLowerCase();
  return word
    .normalize('NFKD')
    .toLowerCase()
    .replace(OPTIONAL, '')
    .replace(ORNATE, (letter) => PLAINER[letter] ?? letter)
    .normalize('NFC');
}
