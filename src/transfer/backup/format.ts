// A backup is gzipped lines of JSON: a header, each table's heading and rows, and a checksum of all that.
import { createHash } from 'node:crypto';
import { z } from 'zod';
import { OperatorError } from '../../../config/environment.ts';
import type { Cell } from '../../db/snapshot.ts';
import { linesOf } from '../lines.ts';

const FORMAT = 'folkmoot-backup';
const VERSION = 1;
const OPENING = `{"format":"${FORMAT}",`;
/** Room for the largest value that a column can hold, 16 MB, once it is encoded. */
const LONGEST_LINE = 64 * 2 ** 20;

const header = z.object({ createdAt: z.iso.datetime(), migrations: z.array(z.string()).min(1) });
const heading = z.object({
  table: z.string(),
  columns: z.array(z.string()),
  lastId: z
    .int()
    .min(0)
    .max(2 ** 32 - 2),
});

export type Header = z.output<typeof header>;
export type Heading = z.output<typeof heading>;
export type Part = { header: Header } | { heading: Heading } | { rows: Cell[][] };

export async function* encode(parts: AsyncIterable<Part>): AsyncGenerator<Buffer> {
  const checksum = createHash('sha256');
  for await (const part of parts) {
    const bytes = Buffer.from(recordsOf(part).map(lineOf).join(''));
    checksum.update(bytes);
    yield bytes;
  }
  yield Buffer.from(lineOf({ sha256: checksum.digest('hex') }));
}

const lineOf = (record: unknown): string => `${JSON.stringify(record)}\n`;

function recordsOf(part: Part): unknown[] {
  if ('header' in part) return [{ format: FORMAT, version: VERSION, ...part.header }];
  if ('heading' in part) return [part.heading];
  const encoded = (value: Cell): unknown => (Buffer.isBuffer(value) ? { base64: value.toString('base64') } : value);
  return part.rows.map((row) => row.map(encoded));
}

/** The parts can be trusted only once it has ended without an error. */
export async function* decode(file: string, chunks: AsyncIterable<Buffer>): AsyncGenerator<Part> {
  const checksum = createHash('sha256');
  let [number, width, sealed] = [0, 0, false];
  const damaged = (how = `line ${number} makes no sense`): OperatorError =>
    new OperatorError(`${file} is cut short or damaged (${how}): use another copy.`);

  for await (const lines of linesOf(chunks, LONGEST_LINE)) {
    let rows: Cell[][] = [];
    for (const line of lines) {
      number++;
      if (sealed) throw damaged('it goes on after its checksum');
      const record = jsonOf(line);
      if (number === 1) {
        requireReadable(file, line, record);
        yield { header: header.safeParse(record).data ?? raise(damaged()) };
      } else if (Array.isArray(record)) {
        if (width === 0 || record.length !== width) throw damaged();
        rows.push(record.map((value) => (isPlain(value) ? value : (blobOf(value) ?? raise(damaged())))));
      } else {
        if (rows.length > 0) yield { rows };
        rows = [];
        sealed = typeof record?.sha256 === 'string';
        if (sealed && record?.sha256 !== checksum.digest('hex')) throw damaged('its checksum does not match');
        if (sealed) continue;
        const next = heading.safeParse(record).data ?? raise(damaged());
        width = next.columns.length;
        yield { heading: next };
      }
      checksum.update(line);
    }
    if (rows.length > 0) yield { rows };
  }
  if (!sealed) throw number === 0 ? foreign(file) : damaged('its checksum is missing');
}

type Json = Record<string, unknown> | null;

function jsonOf(line: Buffer): Json {
  try {
    return JSON.parse(line.toString());
  } catch {
    return null;
  }
}

const isPlain = (value: unknown): value is Cell =>
  value === null || typeof value === 'string' || typeof value === 'number';

const blobOf = (value: Json): Buffer | undefined =>
  typeof value?.base64 === 'string' ? Buffer.from(value.base64, 'base64') : undefined;

const foreign = (file: string): OperatorError =>
  new OperatorError(`${file} is not a Folkmoot backup: name a file that "folkmoot backup" wrote.`);

function requireReadable(file: string, firstLine: Buffer, record: Json): void {
  if (firstLine.toString('latin1', 0, OPENING.length) !== OPENING) throw foreign(file);
  if (record && record.version !== VERSION) {
    throw new OperatorError(
      `${file} is from a newer Folkmoot (it has format ${JSON.stringify(record.version)}): upgrade Folkmoot to restore it.`,
    );
  }
}

function raise(error: Error): never {
  throw error;
}
