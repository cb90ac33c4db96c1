/** The key under which emails, tags and categories are unique: trimmed, NFKC, fully case folded. */
export function foldKey(text: string): string {
  return foldCase(text.normalize('NFKC')).normalize('NFKC').trim();
}

/**
 * JavaScript has no case folding, but a trip through upper case comes to the same (ẞ and ß give ss),
 * once the dotless ı is kept from turning into i and the final sigma is levelled.
 */
export function foldCase(text: string): string {
  return text
    .toLowerCase()
    .replace(/[^ı]+/g, (run) => run.toUpperCase().toLowerCase())
    .replaceAll('ς', 'σ');
}
