import { LRUCache } from 'lru-cache';
import { type Message, msg } from '../text/messages/message.ts';

export const MINUTE = 60_000;
export const HOUR = 60 * MINUTE;
export const DAY = 24 * HOUR;

/** The end of a suspension that has none. */
export const FOREVER = Date.UTC(9999, 0, 1);

// Making a formatter takes a hundred times longer than using one.
const clocks = new LRUCache<string, Intl.DateTimeFormat>({
  max: 100,
  memoMethod: (timeZone) => new Intl.DateTimeFormat('en-US', { timeZone, timeZoneName: 'longOffset' }),
});

export function isTimeZone(name: string): boolean {
  try {
    return Boolean(clocks.memo(name));
  } catch {
    return false;
  }
}

/** The zones to choose from. The one in use may go by a name that this list has dropped. */
export function timeZones(current: string | null): string[] {
  return [...new Set(['UTC', ...Intl.supportedValuesOf('timeZone'), current ?? 'UTC'])];
}

function offsetAt(time: number, zone: string): number {
  if (zone === 'UTC') return 0;
  const [, sign, hours = 0, minutes = 0] = /GMT([+-])(\d+):(\d+)/.exec(clocks.memo(zone).format(time)) ?? [];
  return (sign === '-' ? -1 : 1) * (Number(hours) * HOUR + Number(minutes) * MINUTE);
}

/** A date whose UTC fields read as a clock in `zone` does. */
export function wallClock(time: number, zone: string): Date {
  return new Date(time + offsetAt(time, zone));
}

/** As a form's field for a date and a time holds it. Empty for none. */
export function momentField(time: number | null | undefined, zone: string): string {
  return time ? wallClock(time, zone).toISOString().slice(0, 16) : '';
}

/** The instant that a `moment` field names. A bare day means its start, or with `edge` its end. */
export function instantOf(moment: string, zone: string, edge: 'start' | 'end' = 'start'): number {
  if (/T.*(Z|[+-]\d\d:\d\d)$/.test(moment)) return Date.parse(moment);
  const dayOnly = !moment.includes('T');
  const wall = dayOnly ? Date.parse(moment) + (edge === 'end' ? DAY - 1 : 0) : Date.parse(`${moment}Z`);
  return wall - offsetAt(wall - offsetAt(wall, zone), zone);
}

export function dateMessage(time: number, zone: string): Message {
  const date = wallClock(time, zone);
  return msg('time.date', { day: date.getUTCDate(), month: date.getUTCMonth() + 1, year: date.getUTCFullYear() });
}

const twoDigits = (n: number): string => String(n).padStart(2, '0');

/** A caller that has worded the date already can pass it. */
export function momentMessage(time: number, zone: string, date: string | Message = dateMessage(time, zone)): Message {
  const wall = wallClock(time, zone);
  const clock = `${twoDigits(wall.getUTCHours())}:${twoDigits(wall.getUTCMinutes())}`;
  return msg('time.moment', { date, clock, zone });
}

/** How long a cached page can go on saying "5 min ago". */
export const AGES_VALID_MS = MINUTE / 2;

/** Null for a time that is better given as a date. */
export function ageMessage(time: number, now = Date.now()): Message | null {
  const age = now - time;
  if (age < -MINUTE || age >= 30 * DAY) return null;
  if (age < MINUTE) return msg('time.justNow');
  if (age < HOUR) return msg('time.minutesAgo', { count: Math.floor(age / MINUTE) });
  if (age < DAY) return msg('time.hoursAgo', { count: Math.floor(age / HOUR) });
  return msg('time.daysAgo', { count: Math.floor(age / DAY) });
}

/** A length of time, in the largest unit that it is a whole number of. */
export function minutesMessage(minutes: number): Message {
  if (minutes % 60 !== 0) return msg('count.minutes', { count: minutes });
  const hours = minutes / 60;
  return hours % 24 === 0 ? msg('count.days', { count: hours / 24 }) : msg('count.hours', { count: hours });
}

export const hoursMessage = (hours: number): Message => minutesMessage(hours * 60);
