import { unescape as unescapeUrl } from 'node:querystring';
import { domainToUnicode } from 'node:url';

/** Twice, for an address that a redirecting service carries inside its own. */
const decoded = (address: string): string => unescapeUrl(unescapeUrl(address));

/** Only so that an address without a scheme can be read. */
const SOME_PAGE = 'https://localhost/';

/** No phrase matches across it. */
export const BETWEEN_TARGETS = ' ¶\n';

/** Links' targets for the word rules to read: each as it was written, and with its host as a browser would spell it. */
export function targetsAsText(links: string[]): string {
  const spellings = links.flatMap((link) => {
    const written = decoded(link);
    const hosts = [link, written].map((each) => (URL.canParse(each, SOME_PAGE) ? new URL(each, SOME_PAGE) : null));
    const foreign = hosts.flatMap((url) => (url && url.hostname !== 'localhost' ? [url] : []));
    return [
      written,
      ...foreign.flatMap(({ hostname, pathname }) =>
        [hostname, domainToUnicode(hostname)].map((host) => host + decoded(pathname)),
      ),
    ];
  });
  return [...new Set(spellings)].map((spelling) => spelling + BETWEEN_TARGETS).join('');
}
