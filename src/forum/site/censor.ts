// The only two ways to turn `Written` into a string, and the type that makes pages, the API and mail use them.
import type { Written } from '../../db/rows.ts';
import type { Site } from './site.ts';

export function censored(site: Site, text: Written): string {
  return site.filter.censor(original(text));
}

/** For the author while editing, for staff, and for code that goes on to censor what it derives. */
export function original(text: Written): string {
  return text as unknown as string;
}

export function written(text: string): Written {
  return text as unknown as Written;
}

/** `T`, unless it contains uncensored text at any depth, which then fails to compile. */
export type Shown<T> = T extends Written
  ? never
  : T extends string | number | boolean | null | undefined | (() => string)
    ? T
    : { [K in keyof T]: Shown<T[K]> };
