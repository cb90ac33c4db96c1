// A form can have several drafts, each under a key of its own, so that two tabs never write over each other.

import { base, one } from './dom.ts';
import { keyOf, recall, remember, storedKeys } from './storage.ts';

export interface Draft {
  key: string;
  fields: Record<string, string>;
}

/** The newest first. */
export function draftsOf(action: string): Draft[] {
  const keys = storedKeys().filter((key) => `${key} `.startsWith(`${keyOf('draft', action)} `));
  const drafts = keys.map((key): Draft => ({ key, fields: recall(key) ?? {} }));
  return drafts.sort((a, b) => Number(b.fields._at ?? 0) - Number(a.fields._at ?? 0));
}

export function hasDraft(action: string): boolean {
  return draftsOf(action).length > 0;
}

export function newDraftKey(action: string): string {
  return keyOf('draft', `${action} ${randomId()}`);
}

export function randomId(): string {
  return crypto.getRandomValues(new Uint32Array(2)).join('');
}

/** The draft that this tab is writing in that form, which outlasts a reload. */
export function draftOfTab(action: string): string | undefined {
  return recall(keyOf('writing', action), 'sessionStorage');
}

export function setDraftOfTab(action: string, key?: string): void {
  remember(keyOf('writing', action), key, 'sessionStorage');
}

/** A form that left the page is known to be accepted only when the next page says so. */
export function dropSentDraft(): void {
  const sent = one('[data-sent]')?.dataset.sent;
  const key = sent && draftOfTab(base + sent);
  if (!key) return;
  remember(key);
  setDraftOfTab(base + sent);
}
