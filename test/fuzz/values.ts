// What a careless or hostile client might put in a field.
import fc from 'fast-check';
import { MARKUP } from '../security/markup.ts';

// No small positive number is among them: as an id, it would hit what the later requests stand on.
const NUMBERS = ['0', '-1', '1.5', '1e9', '0x10', '٣', 'NaN', '2147483647', '2147483648', '7999999999999999'];

const DATES = [
  ...['0000-01-01', '0001-01-01T00:00', '1969-12-31', '2026-02-30', '2026-03-29T02:30', '9999-12-31'],
  ...['9999-12-31T23:59:59-23:59', '0000-01-01T00:00:00+23:59', '+275760-09-13', '2030-01-01T00:00:00.1234567891Z'],
];

const TEXTS = [
  ...['', ' ', '\0', 'a\0b', '\r\n', '\ud800', 'a\udfffb', '\uffff', '\u202e', '\u200b', 'İß', '👩‍👩‍👧', '%', '%ff'],
  ...['__proto__', 'constructor', 'toString', 'null', '{}', '[]', 'on', 'false', '?', ':id', '\\', "'", '"', '*', '~'],
  ...['{{ 7*7 }}', "' or ''='", '../..', '{"path":"/new","fields":{"body":"\\ud800"}}', 'Pacific/Kiritimati', MARKUP],
  // These grow when they are normalised, folded or stored.
  ...[30, 60, 100, 200, 255, 500].flatMap((length) => ['\ufdfa'.repeat(length), '😀'.repeat(length)]),
  ...['9'.repeat(400), 'a'.repeat(3000), `${'é'.repeat(240)}@example.org`],
];

export const text = fc.oneof(
  { weight: 4, arbitrary: fc.constantFrom(...TEXTS) },
  fc.constantFrom(...NUMBERS),
  fc.constantFrom(...DATES),
  fc.string({ unit: 'binary', minLength: 2 }),
);

/** A list is a field that is sent several times. */
export const formValue = fc.oneof(
  { weight: 6, arbitrary: text },
  fc.array(text, { minLength: 2, maxLength: 3 }),
  fc.constant(undefined),
);

const ODD_JSON = `[null, true, false, 0, -1, 0.5, 1e308, 2147483648, 9007199254740993, [], {}, [[]], [null], [{}],
  {"length": 1e9}, {"toString": null}, {"__proto__": {"polluted": true}}]`;

export const jsonValue = fc.oneof({ weight: 2, arbitrary: formValue }, fc.constantFrom(...JSON.parse(ODD_JSON)));

/** For a field whose name says that it takes a date, since few other values get past its check. */
export const date = fc.constantFrom(...DATES);
