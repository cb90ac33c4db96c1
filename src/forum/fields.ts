// The building blocks of input schemas. Each takes JSON's types and a form's strings alike.
import { z } from 'zod';

const grouped = new Intl.NumberFormat('en-US');

export function figure(n: number): string {
  return n < 1000 && Number.isInteger(n) ? String(n) : grouped.format(n);
}

export function counted(n: number, one: string, many = `${one}s`): string {
  return `${figure(n)} ${n === 1 ? one : many}`;
}

const isBlank = (text: string): boolean => /^[\s\p{Default_Ignorable_Code_Point}\u2800]*$/u.test(text);

// biome-ignore lint/suspicious/noControlCharactersInRegex: they are what it removes
const CONTROLS = /[\u0000-\u0008\u000b\u000c\u000e-\u001f\u007f]/g;

function bounded(what: string, most: number, required: boolean, tidy: (text: string) => string): z.ZodString {
  const absent = `Enter the ${what}.`;
  const length = (text: string): number => (text.length > most ? [...text].length : text.length);
  return z
    .string({ error: (issue) => (issue.input === undefined ? absent : `The ${what} must be text.`) })
    .overwrite((text) => tidy(text.toWellFormed().replace(CONTROLS, '')))
    .refine((text) => !required || !isBlank(text), absent)
    .refine((text) => length(text) <= most, {
      error: ({ input }) =>
        `The ${what} has ${figure(length(String(input)))} characters; the limit is ${figure(most)}.`,
    })
    .meta({ maxLength: most });
}

const oneLine = (text: string): string => text.replace(/\s+/g, ' ').trim();
// Leading spaces stay: they open an indented code block.
const lines = (text: string): string => text.replace(/\r\n?/g, '\n').replace(/^\n+/, '').trimEnd();

export const line = (what: string, most: number): z.ZodString => bounded(what, most, true, oneLine);
export const prose = (what: string, most: number): z.ZodString => bounded(what, most, true, lines);
export const optionalLine = (what: string, most: number) => bounded(what, most, false, oneLine).default('');
export const optionalProse = (what: string, most: number) => bounded(what, most, false, lines).default('');

const numeric = (value: unknown): unknown => (typeof value === 'string' && /^\d+$/.test(value) ? Number(value) : value);

export const whole = (least: number, most: number, error?: string) =>
  z.preprocess(numeric, z.number({ error }).int({ error }).min(least, { error }).max(most, { error }));

export const id = whole(1, 2 ** 31 - 1);

/** A form sends an empty string for a field left blank. */
export const blankable = <S extends z.ZodType>(schema: S) =>
  z.preprocess((value) => (value === '' || value === null ? undefined : value), schema.optional());

export const checkbox = z.preprocess(
  (value) => (typeof value === 'string' ? ['on', '1', 'true'].includes(value) : value),
  z.boolean().default(false),
);

/** A form sends one ticked box as a value, and several as a list. */
export const many = <S extends z.ZodType>(schema: S, most = 1000) =>
  z.preprocess(
    (value) => (value === undefined || Array.isArray(value) ? value : [value]),
    z
      .array(schema)
      .max(most, `Choose at most ${figure(most)} at a time.`)
      .default([]),
  );

const MAX_PAGE = 1_000_000;

export const pageNumber = whole(1, MAX_PAGE, `The page must be a number from 1 to ${figure(MAX_PAGE)}.`).default(1);

export const reason = optionalLine('reason', 500);

/** A day, or a day and a time. Without an offset it is read in the actor's time zone. */
export const moment = z.union([z.iso.date(), z.iso.datetime({ offset: true, local: true })], {
  error: 'Write dates as 2026-12-31, or with a time as 2026-12-31T18:00.',
});
