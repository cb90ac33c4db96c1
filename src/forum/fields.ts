// The building blocks of input schemas. Each takes JSON's types and a form's strings alike.

import { z } from 'zod';
import { type Message, msg } from '../text/messages/message.ts';
import { asIssue } from './schema-errors.ts';

const isBlank = (text: string): boolean => /^[\s\p{Default_Ignorable_Code_Point}\u2800]*$/u.test(text);

// biome-ignore lint/suspicious/noControlCharactersInRegex: they are what it removes
const CONTROLS = /[\u0000-\u0008\u000b\u000c\u000e-\u001f\u007f]/g;

function bounded(field: Message, most: number, required: boolean, tidy: (text: string) => string): z.ZodString {
  const absent = asIssue(msg('field.required', { field }));
  const length = (text: string): number => (text.length > most ? [...text].length : text.length);
  return z
    .string({ error: (issue) => (issue.input === undefined ? absent : asIssue(msg('field.notText', { field }))) })
    .overwrite((text) => tidy(text.toWellFormed().replace(CONTROLS, '')))
    .refine((text) => !required || !isBlank(text), absent)
    .refine((text) => length(text) <= most, {
      error: ({ input }) => asIssue(msg('field.tooLong', { field, length: length(String(input)), most })),
    })
    .meta({ maxLength: most });
}

const oneLine = (text: string): string => text.replace(/\s+/g, ' ').trim();
// Leading spaces stay: they open an indented code block.
const lines = (text: string): string => text.replace(/\r\n?/g, '\n').replace(/^\n+/, '').trimEnd();

export const line = (field: Message, most: number): z.ZodString => bounded(field, most, true, oneLine);
export const prose = (field: Message, most: number): z.ZodString => bounded(field, most, true, lines);
export const optionalLine = (field: Message, most: number) => bounded(field, most, false, oneLine).default('');
export const optionalProse = (field: Message, most: number) => bounded(field, most, false, lines).default('');

const numeric = (value: unknown): unknown => (typeof value === 'string' && /^\d+$/.test(value) ? Number(value) : value);

export function whole(least: number, most: number, rule?: Message) {
  const error = rule && asIssue(rule);
  return z.preprocess(numeric, z.number({ error }).int({ error }).min(least, { error }).max(most, { error }));
}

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
      .max(most, asIssue(msg('field.tooMany', { most })))
      .default([]),
  );

const MAX_PAGE = 1_000_000;

export const pageNumber = whole(1, MAX_PAGE, msg('field.pageNumber', { most: MAX_PAGE })).default(1);

export const reason = optionalLine(msg('noun.reason'), 500);

/** A day, or a day and a time. Without an offset it is read in the actor's time zone. */
export const moment = z.union([z.iso.date(), z.iso.datetime({ offset: true, local: true })], {
  error: asIssue(msg('field.date')),
});
