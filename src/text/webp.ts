export const WEBP_HEADER_BYTES = 30;

export interface Shape {
  /** Of one frame. */
  width: number;
  height: number;
  animated: boolean;
}

/** What the first bytes of a WebP file say of it, in each of the format's three layouts. */
export function webpShape(header: Buffer): Shape | null {
  if (header.length < WEBP_HEADER_BYTES) return null;
  switch (header.toString('latin1', 8, 16)) {
    case 'WEBPVP8 ':
      return { width: header.readUInt16LE(26) & 0x3fff, height: header.readUInt16LE(28) & 0x3fff, animated: false };
    case 'WEBPVP8L': {
      const sides = header.readUInt32LE(21);
      return { width: (sides & 0x3fff) + 1, height: ((sides >>> 14) & 0x3fff) + 1, animated: false };
    }
    case 'WEBPVP8X': {
      const animated = (header.readUInt8(20) & 0x02) !== 0;
      return { width: header.readUIntLE(24, 3) + 1, height: header.readUIntLE(27, 3) + 1, animated };
    }
    default:
      return null;
  }
}
