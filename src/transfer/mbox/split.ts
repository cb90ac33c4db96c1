// Cuts an mbox into its messages. Many archivers do not escape "From " in a body, so that alone separates nothing.
import { OperatorError } from '../../../config/environment.ts';
import { linesOf } from '../lines.ts';

export interface RawMessage {
  /** Where its "From " line is in the file, from 1. */
  line: number;
  /** The rest of that line: who handed the message in, and when. */
  envelope: string;
  bytes: Buffer;
  cut: boolean;
}

/** Text comes before attachments, so reading no further loses little and bounds the memory. */
export const MESSAGE_MEGABYTES = 4;
const MESSAGE_BYTES = MESSAGE_MEGABYTES * 2 ** 20;

const FROM_LINE = /^(?:\xef\xbb\xbf)?From (.*)\r?\n$/;
const DATED = /\b(?:mon|tue|wed|thu|fri|sat|sun),? +(?:[a-z]{3} +\d\d?|\d\d? [a-z]{3} \d{4}) +\d\d?:\d\d[\w :+()-]*$/i;
const ANY_HEADER = /^[!-9;-~]+:/;
const USUAL_HEADER = /^(?:from|to|date|subject|received|return-path|delivered-to|message-id|mime-version|x-[\w-]+):/i;
/** `git format-patch` gives every patch this date, and people paste those into their mail. */
const PATCH = /^[\da-f]{40,64} Mon Sep 17 00:00:00 2001$/;
const [QUOTE, F, BOM] = [0x3e, 0x46, 0xef];

export async function* splitMbox(file: string, chunks: AsyncIterable<Buffer>): AsyncGenerator<RawMessage> {
  let open: Draft | undefined;
  /** A "From " line waits here until the next line shows whether a message begins. */
  let candidate: { envelope: string; line: Buffer } | undefined;
  let number = 0;
  const keep = (line: Buffer): void => {
    if (open) append(open, line);
    else if (!/^(?:\xef\xbb\xbf)?\s*$/.test(line.toString('latin1'))) throw notAnMbox(file, line);
  };

  for await (const lines of linesOf(chunks, MESSAGE_BYTES)) {
    for (const line of lines) {
      if (candidate && begins(candidate.envelope, line, open)) {
        if (open) yield finished(open);
        open = { line: number, envelope: candidate.envelope, bytes: Buffer.allocUnsafe(4096), length: 0, cut: false };
      } else if (candidate) {
        keep(candidate.line);
      }
      number++;
      const envelope = envelopeOf(line);
      candidate = envelope === undefined ? undefined : { envelope, line };
      if (!candidate) keep(unescaped(line));
    }
  }
  if (candidate) keep(candidate.line);
  if (!open) throw new OperatorError(`${file} is empty: name an mbox file with messages in it.`);
  yield finished(open);
}

function envelopeOf(line: Buffer): string | undefined {
  if ((line[0] !== F && line[0] !== BOM) || line.length > 1000) return undefined;
  return FROM_LINE.exec(line.toString('latin1'))?.[1]?.trim();
}

function begins(envelope: string, next: Buffer, open: Draft | undefined): boolean {
  const header = next.toString('latin1', 0, 100);
  if (!open) return ANY_HEADER.test(header);
  if (PATCH.test(envelope) && !PATCH.test(open.envelope)) return false;
  if (DATED.test(envelope)) return ANY_HEADER.test(header);
  // Without the usual date, a line must be much like the one before, or hold no prose at all.
  const isPlausible = !envelope.includes(' ') || (!DATED.test(open.envelope) && /@|\d\d:\d\d/.test(envelope));
  return isPlausible && USUAL_HEADER.test(header);
}

/** As in mboxrd: one `>` was added to every line that matches `>*From `. */
function unescaped(line: Buffer): Buffer {
  let quotes = 0;
  while (line[quotes] === QUOTE) quotes++;
  return quotes > 0 && line[quotes] === F && line.toString('latin1', quotes, quotes + 5) === 'From '
    ? line.subarray(1)
    : line;
}

type Draft = RawMessage & { length: number };

function append(draft: Draft, line: Buffer): void {
  const length = Math.min(draft.length + line.length, MESSAGE_BYTES);
  draft.cut ||= length < draft.length + line.length;
  if (length > draft.bytes.length) draft.bytes = Buffer.concat([draft.bytes], length * 2);
  line.copy(draft.bytes, draft.length, 0, length - draft.length);
  draft.length = length;
}

function finished({ length, bytes, ...rest }: Draft): RawMessage {
  return { ...rest, bytes: bytes.subarray(0, length) };
}

const MISTAKES: [start: RegExp, explanation: string][] = [
  [/^(?:\xff\xfe|\xfe\xff|\0*F\0)/, 'it is in UTF-16 or UTF-32, so save it again as UTF-8'],
  [/^(?:PK|BZh|\xfd7zXZ|7z\xbc|\(\xb5\/\xfd)/, 'it is packed with something other than gzip, so unpack it first'],
  [/^From [^\n]*\r[^\n]/, 'its lines end in a carriage return alone, so convert them to line feeds'],
];

function notAnMbox(file: string, line: Buffer): OperatorError {
  const start = line.toString('latin1', 0, 1000);
  const explanation = MISTAKES.find(([pattern]) => pattern.test(start))?.[1];
  return new OperatorError(
    `${file} is not an mbox archive: ${explanation ?? 'it does not begin with a "From " line and mail headers'}.`,
  );
}
