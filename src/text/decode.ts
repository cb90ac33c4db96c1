import { isUtf8 } from 'node:buffer';
import iconv from 'iconv-lite';
import { ENGLISH } from './messages/language.ts';
import { type Message, msg } from './messages/message.ts';

/** A file that is not text in an encoding we can be sure of. `detail` names the cause and the fix. */
export class UnreadableFile extends Error {
  override name = 'UnreadableFile';
  readonly detail: Message;

  constructor(cause: Message) {
    const detail = msg('file.unreadable', { cause });
    super(ENGLISH.word(detail));
    this.detail = detail;
  }
}

/** Keyed by a file's first bytes in hex. UTF-32 comes first because its mark begins like that of UTF-16. */
const BYTE_ORDER_MARKS = { fffe0000: 'utf-32le', '0000feff': 'utf-32be', fffe: 'utf-16le', feff: 'utf-16be' };
const SIGNATURES = {
  '504b0304': msg('file.zip'),
  d0cf11e0: msg('file.office'),
  '255044462d': msg('file.pdf'),
  '7b5c727466': msg('file.rtf'),
  '1f8b': msg('file.gzip'),
};

/** Reads a text file as Notepad, Excel or an old forum may have saved it. */
export function decodeText(bytes: Uint8Array): string {
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  const binary = byFirstBytes(buffer, SIGNATURES);
  if (binary) throw new UnreadableFile(binary);

  const wide = byFirstBytes(buffer, BYTE_ORDER_MARKS) ?? unmarkedUtf16(buffer);
  const text = wide ? iconv.decode(buffer, wide) : (fromUtf8(buffer) ?? fromWindows1252(buffer));
  // biome-ignore lint/suspicious/noControlCharactersInRegex: they are what gives binary data away
  if (/[\0-\x08\x0e-\x19]/.test(text)) throw new UnreadableFile(msg('file.binary'));
  return text;
}

function byFirstBytes<T>(buffer: Buffer, table: Record<string, T>): T | undefined {
  const head = buffer.toString('hex', 0, 8);
  return Object.entries(table).find(([prefix]) => head.startsWith(prefix))?.[1];
}

/** UTF-16 leaves control bytes on one side of its byte pairs: in Chinese, at least those of the line ends. */
function unmarkedUtf16(buffer: Buffer): string | undefined {
  if (buffer.length % 2 === 1) return undefined;
  let lean = 0;
  for (let at = 0; at < buffer.length; at += 2) {
    const [first, second] = [buffer[at], buffer[at + 1]];
    if (isPageByte(second)) lean += first === 0x0a && second === 0 ? 10 : 1;
    if (isPageByte(first)) lean -= second === 0x0a && first === 0 ? 10 : 1;
  }
  if (Math.abs(lean) <= buffer.length / 20) return undefined;
  return lean > 0 ? 'utf-16le' : 'utf-16be';
}

/** The high byte of a Latin, Greek, Cyrillic, Hebrew or Arabic letter in UTF-16. */
function isPageByte(byte = 0): boolean {
  return byte <= 6;
}

function fromUtf8(buffer: Buffer): string | undefined {
  return isUtf8(buffer) ? iconv.decode(buffer, 'utf-8') : undefined;
}

/** Western words have an accent here and there. Read as 1252, Cyrillic or Chinese is nothing but accents. */
function fromWindows1252(buffer: Buffer): string {
  const text = iconv.decode(buffer, 'windows-1252');
  if (/^ï»¿|Ã[\xa0-\xbf]/.test(text)) throw new UnreadableFile(msg('file.mixedEncodings'));

  const foreign = countMatched(text, /\P{ASCII}/gu);
  const implausible = countMatched(text, /\P{ASCII}{4,}|(?<=\p{L})[³¹¿±¶¼¾£¥](?=\p{L})/gu);
  if (text.includes('\ufffd') || implausible > foreign / 4) {
    throw new UnreadableFile(msg('file.oldCodePage'));
  }
  return text;
}

function countMatched(text: string, pattern: RegExp): number {
  return text.match(pattern)?.join('').length ?? 0;
}
