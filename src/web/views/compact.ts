const BLOCK = [
  'html|head|body|main|header|footer|nav|section|article|div|p|h[1-6]|form|fieldset|select|label|button',
  'details|summary|ol|ul|li|dl|dt|dd|table|thead|tbody|tr|th|td',
].join('|');

/** A space before one of these neither shows nor separates two words. */
const UNSPACED = 'head|body|title|meta|link|script|header|main|footer|nav|thead|tbody|tr|th|dd|option';

const NEEDLESS_BREAK = new RegExp(
  [
    '(?<=\\n|#})\\n', // a blank line, or the end of a comment
    `(?<=^<(?:${BLOCK})\\b[^<\\n]*>)\\n`, // after a line that is only an opening tag
    `\\n(?=</(?:${BLOCK})>)`, // before a closing tag
    `\\n(?=<(?:${UNSPACED})\\b)`,
    '\\n(?={% end(?:macro|call|block) %})', // so that a macro can be used within a line
  ].join('|'),
  'gm',
);

/** Takes the line breaks that a browser would ignore out of a template. Elsewhere, a break is a space, as in HTML. */
export function compactHtml(source: string): string {
  return source.replace(NEEDLESS_BREAK, '');
}
