/** These put no space between words, or, in Korean, none before a particle. */
const UNSPACED = ['Han', 'Hiragana', 'Katakana', 'Hangul', 'Thai', 'Lao', 'Khmer', 'Myanmar', 'Tibetan']
  .map((script) => String.raw`\p{scx=${script}}`)
  .join('');

/** A letter or digit that makes one word with its like. */
const JOINING = String.raw`(?:(?![${UNSPACED}])[\p{L}\p{M}\p{N}])`;
const EDGE = `(?:(?<!${JOINING})|(?!${JOINING}))`;

/** The source of a `u` pattern that finds `text` wherever it is not part of a longer word. */
export function wholeWords(text: string): string {
  return EDGE + text.replace(/[$()*+.?[\\\]^{|}/]/g, '\\$&') + EDGE;
}

export function hasWholeWords(text: string, words: string): boolean {
  return new RegExp(wholeWords(words), 'iu').test(text);
}

export function isOneWord(text: string): boolean {
  return [...new Intl.Segmenter('en', { granularity: 'word' }).segment(text)].length === 1;
}
