/** The readable part of an address. Any script stays; the result is percent-encoded and never empty. */
export function slugOf(title: string): string {
  const words =
    title
      .toLowerCase()
      .replace(/['’]/g, '')
      .match(/[\p{L}\p{M}\p{N}]+/gu) ?? [];
  const slug = [...words.join('-')].slice(0, 60).join('').replace(/-$/, '');
  return encodeURIComponent(slug) || '-';
}
