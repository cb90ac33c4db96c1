import { constants, crc32, deflateRawSync } from 'node:zlib';

/** A part of a response. One that many responses share is encoded once and compressed once. */
export interface Fragment {
  bytes: Buffer;
  deflated?: Buffer;
}

/** A response that can be sent many times, hashed once and compressed once. */
export interface Prepared {
  type: string;
  fragments: Fragment[];
  plain: Buffer;
  checksum: number;
  tag: string;
  gzipped?: Buffer;
}

const GZIP_HEADER = Buffer.from([0x1f, 0x8b, 8, 0, 0, 0, 0, 0, 0, 0xff]);
const LAST_BLOCK = Buffer.from([3, 0]);

export function fragment(content: string | Buffer): Fragment {
  return { bytes: Buffer.from(content) };
}

export function joined(fragments: Fragment[]): Fragment {
  const [only, more] = fragments;
  return only && !more ? only : { bytes: Buffer.concat(fragments.map(({ bytes }) => bytes)) };
}

export function prepare(type: string, ...fragments: Fragment[]): Prepared {
  const plain = joined(fragments).bytes;
  const checksum = crc32(plain);
  return { type, fragments, plain, checksum, tag: `${plain.length.toString(36)}-${checksum.toString(36)}` };
}

/** Deflate streams that end in a flush can be joined end to end (RFC 1951), under one gzip header and trailer (RFC 1952). */
export function gzip({ fragments, plain, checksum }: Prepared): Buffer {
  const blocks = fragments.map((part) => {
    // Copied, since zlib returns a view that would keep its whole buffer alive.
    part.deflated ??= Buffer.from(deflateRawSync(part.bytes, { finishFlush: constants.Z_SYNC_FLUSH }));
    return part.deflated;
  });
  const trailer = Buffer.alloc(8);
  trailer.writeUInt32LE(checksum, 0);
  trailer.writeUInt32LE(plain.length, 4);
  return Buffer.concat([GZIP_HEADER, ...blocks, LAST_BLOCK, trailer]);
}
