import { type Message, msg } from './messages/message.ts';

export const MEGABYTE = 2 ** 20;

/** Rounded up, so that a size just past a limit does not read as that limit. */
export function sizeMessage(bytes: number): Message {
  if (bytes < 1000 * 1024) return msg('size.kilobytes', { size: Math.ceil(bytes / 1024) });
  return msg('size.megabytes', { size: Math.ceil((bytes / MEGABYTE) * 10) / 10 });
}
