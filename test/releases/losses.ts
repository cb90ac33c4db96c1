import { inspect, isDeepStrictEqual } from 'node:util';

const isRecord = (value) => typeof value === 'object' && value !== null && !Buffer.isBuffer(value);

/** Where `today` lacks something of `released`. An object may gain fields; a list keeps its length and order. */
export function losses(released, today, at: string): string[] {
  if (!isRecord(released) || !isRecord(today) || Array.isArray(released) !== Array.isArray(today))
    return isDeepStrictEqual(released, today) ? [] : [`${at} was ${inspect(released)}, and is ${inspect(today)}`];
  if (Array.isArray(released) && released.length !== today.length)
    return [`${at} had ${released.length} items, and has ${today.length}`];
  return Object.keys(released).flatMap((key) => losses(released[key], today[key], `${at}.${key}`));
}
