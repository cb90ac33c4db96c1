// Network addresses as keys of 32 hex digits, with IPv4 mapped into IPv6, so that a range is a pair of strings.

import ipaddr from 'ipaddr.js';

export interface AddressRange {
  /** As people write it: an address alone, or with the length of its prefix. */
  cidr: string;
  first: string;
  last: string;
}

type Address = ipaddr.IPv4 | ipaddr.IPv6;

/** The library also takes short and octal forms of IPv4, which would block other addresses than the ones meant. */
function parse(text: string): Address | null {
  const wellFormed = text.includes(':') ? ipaddr.IPv6.isValid(text) : ipaddr.IPv4.isValidFourPartDecimal(text);
  return wellFormed ? ipaddr.process(text) : null;
}

function toNumber(address: Address): bigint {
  const full = address instanceof ipaddr.IPv4 ? address.toIPv4MappedAddress() : address;
  return BigInt(`0x${Buffer.from(full.toByteArray()).toString('hex')}`);
}

const toKey = (value: bigint): string => value.toString(16).padStart(32, '0');

export function addressKey(text: string): string | null {
  const address = parse(text);
  return address && toKey(toNumber(address));
}

function addressOfKey(key: string): Address {
  return ipaddr.process(key.replace(/.{4}(?!$)/g, '$&:'));
}

export function addressText(key: string): string {
  return addressOfKey(key).toString();
}

/** Such an address is more likely the operator's proxy than a visitor. */
export function isLocal(key: string): boolean {
  return ['loopback', 'private', 'uniqueLocal', 'linkLocal'].includes(addressOfKey(key).range());
}

/** Without a prefix, it is what one customer has: an IPv4 address, or the /64 around an IPv6 one. */
export function parseRange(text: string): (AddressRange & { prefix: number }) | null {
  const [, written = '', length] = /^([^/]+?)\s*(?:\/\s*(\d{1,3}))?$/.exec(text.trim()) ?? [];
  const address = parse(written);
  if (!address) return null;
  const isV4 = address.kind() === 'ipv4';
  const usual = isV4 ? 32 : address.range() === 'loopback' ? 128 : 64;
  const given = length === undefined ? usual : Number(length) - (isV4 && written.includes(':') ? 96 : 0);
  const free = (isV4 ? 32 : 128) - given;
  if (given < 0 || free < 0) return null;
  const first = (toNumber(address) >> BigInt(free)) << BigInt(free);
  return {
    cidr: addressText(toKey(first)) + (isV4 && free === 0 ? '' : `/${given}`),
    prefix: given,
    first: toKey(first),
    last: toKey(first + (1n << BigInt(free)) - 1n),
  };
}

export function isWithin(key: string, { first, last }: AddressRange): boolean {
  return first <= key && key <= last;
}
