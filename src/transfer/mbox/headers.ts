// The headers that place a message: its subject, its date, and the ids of the messages above it.
import { hash } from 'node:crypto';

export const NO_SUBJECT = '(no subject)';

const TAG = /^\[([^\]]{1,60})\]\s*/;
const REPLY = /^(?:re|aw|sv|svar|antw|odp|res|rif|ynt|回复|回覆|答复)\s?(?:\[\d+\]|\(\d+\)|\^\d+)?\s?[:：]\s*/i;
const GATEWAY_TAG = /^(?:ext|extern|externe|external(?: e-?mail)?)$/i;
/** These stand where a list's tag would, but the author wrote them. */
const AUTHORS_TAG = /^(?:patch|rfc|ann|announce|announcement|bug|solved|ot|vote|discuss|proposal|question|help)\b/i;

/** Takes off the list's tag and every "Re:". Tags that the author wrote stay. */
export function readSubject(subject: string): { title: string; isReply: boolean } {
  let rest = subject.replace(/\s+/g, ' ').trim();
  let listTag: string | undefined;
  let isReply = false;
  for (;;) {
    const [tagged, tag] = TAG.exec(rest) ?? [];
    const reply = REPLY.exec(rest)?.[0];
    if (tagged && tag) {
      const isNoise = GATEWAY_TAG.test(tag) || REPLY.test(rest.slice(tagged.length));
      if (!GATEWAY_TAG.test(tag) && !AUTHORS_TAG.test(tag)) listTag ??= tag;
      if (!isNoise && tag !== listTag) break;
    } else if (reply) {
      isReply = true;
    } else {
      break;
    }
    rest = rest.slice((tagged ?? reply)?.length);
  }
  return { title: rest || NO_SUBJECT, isReply };
}

const EARLIEST = Date.UTC(1971, 0);
const DATE =
  /\b(\d\d?)[ -]+([a-z]{3})[a-z]*[ -]+(\d{4}|\d\d),? +(\d\d?:\d\d(?::\d\d)?) *([a-z]*[+-]\d\d:?\d\d|[a-z]+)?/i;
const ASCTIME = /\b([a-z]{3}) +(\d\d?) +(\d\d?:\d\d(?::\d\d)?) +(?:([+-]\d{4}|[a-z]+) +)?(\d{4})(?: +([+-]\d{4}))?/i;
const ISO = /\b(\d{4}-\d\d-\d\d)[T ](\d\d:\d\d(?::\d\d)?)(?:\.\d+)? ?([+-]\d\d:?\d\d)?/;
const KNOWN_ZONE = /[+-]\d|^(?:[ecmp][sd]t|[ap]m)$/i;

/** Null unless it is a moment at which mail could have been sent. A missing or unknown zone counts as UTC. */
export function readDate(header: string, now: number): number | null {
  const text = header.slice(0, 1000);
  const iso = ISO.exec(text);
  const [, day, month, year, clock, zone = ''] = DATE.exec(text.replace(ASCTIME, '$2 $1 $5 $3 $4$6')) ?? [];
  // Date.parse alone would find a date in nearly anything, and read it in the zone of this machine.
  const time = iso
    ? Date.parse(`${iso[1]}T${iso[2]}${iso[3] ?? 'Z'}`)
    : Date.parse(`${day} ${month} ${year} ${clock} UTC ${KNOWN_ZONE.test(zone) ? zone : ''}`);
  return time >= EARLIEST && time <= now ? time : null;
}

/** Message ids often hold an address, so only their hashes are stored. */
export const keyOf = (id: string): string => hash('sha256', id).slice(0, 32);

export function keysIn(header: string): string[] {
  const bracketed = Array.from(header.matchAll(/<([^<>]+)>/g), ([, id = '']) => id.replace(/\s/g, ''));
  const ids = bracketed.length > 0 ? bracketed : header.split(/[\s,<>]+/).filter((word) => word.includes('@'));
  return ids.filter((id) => /[^@]/.test(id)).map(keyOf);
}

const MOST_ANCESTORS = 40;

/** Nearest first. Of a very long line, the nearest and the one that began the thread. */
export function ancestorsOf(own: string, inReplyTo: string, references: string): string[] {
  const keys = new Set([...keysIn(inReplyTo).slice(0, 1), ...keysIn(references).reverse()]);
  keys.delete(own);
  return [...keys].filter((_, at) => at < MOST_ANCESTORS || at === keys.size - 1);
}
