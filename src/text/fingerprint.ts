// Tells texts that are nearly the same, as those of a spam wave are, without keeping or comparing the texts.
// A fingerprint is the smallest few hashes of a text's runs of letters, so a small change leaves most of it as it was.

import { crc32 } from 'node:zlib';
import { foldKey } from './fold.ts';

const HASHES = 8;
/** In bytes of UTF-8, which weighs a Chinese character as three letters. */
const RUN = 10;
/** Anyone may write "Thank you very much". */
const SHORTEST = 24;
const LONGEST = 5000;

/** Empty for a text too short to tell by. */
export function fingerprintOf(text: string, shortest = SHORTEST): number[] {
  const letters = Buffer.from(
    foldKey(text)
      .replace(/\P{L}+/gu, '')
      .slice(0, LONGEST),
  );
  if (letters.length < shortest) return [];
  const hashes = new Set<number>();
  for (let at = 0; at + RUN <= letters.length; at++) hashes.add(scatter(crc32(letters.subarray(at, at + RUN))));
  return [...Int32Array.from(hashes).sort().subarray(0, HASHES)];
}

/** How many of a fingerprint's hashes another must have, to count as the same text. */
export function enoughShared(fingerprint: number[]): number {
  return Math.ceil(fingerprint.length * 0.6);
}

/** A checksum is linear, and would rank similar runs together. */
const scatter = (checksum: number): number => Math.imul(checksum ^ (checksum >>> 15), 0x9e3779b1);
