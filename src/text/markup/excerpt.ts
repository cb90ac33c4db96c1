const graphemes = new Intl.Segmenter('en', { granularity: 'grapheme' });

/** One line of at most `length` UTF-16 units, cut at a word where there is one, and never inside a character. */
export function excerpt(text: string, length: number): string {
  const line = text.replace(/\s+/g, ' ').trim();
  if (line.length <= length) return line;
  if (length < 1) return '';
  const room = graphemes.segment(line.slice(0, length + 1)).containing(length - 1)?.index ?? 0;
  const space = line.lastIndexOf(' ', room);
  // Going far back for a space would empty an excerpt of Chinese, or one that ends in a long address.
  const end = space > 0 && room - space <= 30 ? space : room;
  return `${line.slice(0, end).replace(/[,;:.]$/, '')}…`;
}

const ENTITIES: Record<string, string> = { '&amp;': '&', '&lt;': '<', '&gt;': '>', '&quot;': '"' };

/** For a post that is already rendered, and so already censored. */
export function excerptOfHtml(html: string, length: number): string {
  const text = html.replace(/<\/(?:div|summary)>/g, ' ').replace(/<[^>]*>/g, '');
  return excerpt(
    text.replace(/&\w+;/g, (entity) => ENTITIES[entity] ?? entity),
    length,
  );
}

export function withoutQuotations(html: string): string {
  let depth = 0;
  const outside = html.split(/(<\/?blockquote>)/).filter((piece) => {
    if (piece === '<blockquote>') depth++;
    if (piece === '</blockquote>') depth--;
    return depth === 0;
  });
  return outside.join('');
}
