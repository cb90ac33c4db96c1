// Numbers for the command line, which speaks English. Whatever members read is a message.
import { ENGLISH } from './messages/language.ts';

export const figure = ENGLISH.figure;

export function counted(n: number, one: string, many = `${one}s`): string {
  return `${figure(n)} ${n === 1 ? one : many}`;
}
