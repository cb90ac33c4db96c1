import { addressParser, decodeWords } from 'postal-mime';
import { foldKey } from '../../text/fold.ts';

export interface Sender {
  /** Tells senders apart. It is an address as a rule, so it is never stored or shown. */
  identity: string;
  /** What they call themselves, or empty if that would give their address away. */
  name: string;
}

/** Pipermail writes `fennel at example.org (Fennel)`, and some archives scramble the address further. */
const COMMENTED = /^([^<>()"]+?) ?\((.*)\)$/;
const SPELLED_OUT = /(?<=\S) (?:at|en|[[(]at[\])]) (?=[\p{L}\p{N}-]+\.[\p{L}\p{N}])/giu;
const VIA_LIST = / \(?via .*$/i;

export function readSender(header: string): Sender {
  const { address, name } = partsOf(header.slice(0, 1000).replace(/\s+/g, ' ').trim());
  const ownName = name.replace(VIA_LIST, '');
  return {
    // A list that sends as "Fennel via Garden" puts its own address on everybody's mail.
    identity: foldKey(ownName === name && address ? address : `${ownName} ${address}`),
    name: withoutAddress(ownName, address),
  };
}

function partsOf(header: string): { address: string; name: string } {
  const [, bare, comment] = COMMENTED.exec(header) ?? [];
  const text = (bare ?? header).replace(SPELLED_OUT, '@');
  if (comment !== undefined) return { address: text, name: decodeWords(comment) };
  const [mailbox] = addressParser(text, { flatten: true });
  return { address: mailbox?.address ?? '', name: decodeWords(mailbox?.name ?? '') };
}

function withoutAddress(name: string, address: string): string {
  const [local = '', domain = ''] = address.split('@');
  // "Fennel" is a name even at fennel@. "fennel" and "Wild.Fennel" are what a mail program fills in for want of one.
  const isLocalPart = (word: string): boolean =>
    foldKey(word) === foldKey(local) && !/^[\p{Lu}\p{Lo}][\p{L}\p{M}]*\d*$/u.test(word);
  const words = name
    .normalize('NFKC')
    .replace(SPELLED_OUT, '@')
    .split(/[\s,]+/);
  const revealing = (word: string): boolean =>
    /[@|]/.test(word) ||
    (domain.includes('.') && foldKey(word).includes(foldKey(domain))) ||
    isLocalPart(word.replace(/^["'(<[]+|["')>\]]+$/g, ''));
  return words.filter((word) => !revealing(word)).join(' ');
}
