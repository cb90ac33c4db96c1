const ADDRESSES = new Set(['href', 'src', 'srcset']);

/** Rendered text for use away from the forum: each address is resolved as a browser on `page` would resolve it. */
export function withAbsoluteAddresses(html: string, page: string): string {
  // Angle brackets are escaped in text and in attributes, so this meets only whole, real tags.
  return html.replace(/<(?:a|img|source) [^>]*>/g, (tag) =>
    tag.replace(/ ([\w-]+)(?:="([^"]*)")?/g, (attribute, name: string, value = '') => {
      if (!ADDRESSES.has(name) || /^[a-z]+:\/\//i.test(value)) return attribute;
      const address = value.replaceAll('&amp;', '&');
      return URL.canParse(address, page) ? ` ${name}="${new URL(address, page).href.replaceAll('&', '&amp;')}"` : '';
    }),
  );
}
