// Old mail has eight-bit text that no header accounts for.
import { isUtf8 } from 'node:buffer';
import iconv from 'iconv-lite';

/** The message with whatever it leaves undeclared in UTF-8, and a note if that took a guess. */
export function settleCharset(bytes: Buffer): { bytes: Buffer; note?: string } {
  if (isUtf8(bytes)) return { bytes };
  const source = bytes.toString('latin1');
  const declared = /charset="?([\w-]+)/i.exec(source)?.[1] ?? '';
  const isDeclared = iconv.encodingExists(declared) && !/ascii/i.test(declared);

  if (!isDeclared && !/^content-type: *multipart/im.test(source)) {
    const charset = likeliest(bytes);
    const note = `it names no charset and is not valid UTF-8, so it was read as ${charset} and some letters may be wrong`;
    return { bytes: Buffer.from(iconv.decode(bytes, charset)), note };
  }
  // A declaration is only about the body, but the headers were typed on the same machine.
  const head = bytes.subarray(0, /\n\r?\n|$/.exec(source)?.index);
  if (isUtf8(head)) return { bytes };
  const charset = isDeclared && !/utf|ucs/i.test(declared) ? declared : likeliest(head);
  return { bytes: Buffer.concat([Buffer.from(iconv.decode(head, charset)), bytes.subarray(head.length)]) };
}

/** A stray byte does not turn UTF-8 into a code page. */
function likeliest(bytes: Buffer): 'UTF-8' | 'Windows-1252' {
  let lead = 0;
  for (const character of bytes.toString()) {
    if (character > '\x7f') lead += character === '\ufffd' ? -1 : 1;
  }
  return lead > 0 ? 'UTF-8' : 'Windows-1252';
}
