// A form can have several drafts, each under a key of its own, so that two tabs never write over each other.

import { all, base, one } from './dom.ts';
import { keyOf, recall, remember, storedKeys } from './storage.ts';
import { topic } from './topic.ts';

export interface Draft {
  key: string;
  fields: Record<string, string>;
}

export function draftsOf(action: string): Draft[] {
  return newestFirst(storedKeys().filter((key) => isOf(action, key)));
}

/** Those of the open topic whose posts offer no form here: they are on another page, or locked, or gone. */
export function strayDrafts(): Draft[] {
  const drafts = newestFirst(storedKeys().filter((key) => key.startsWith(keyOf('draft'))));
  const links = all<HTMLAnchorElement>('.post .reply, .post .edit');
  return drafts.filter(({ key, fields }) => fields._topic === topic && !links.some((link) => isOf(link.pathname, key)));
}

function isOf(action: string, key: string): boolean {
  return `${key} `.startsWith(`${keyOf('draft', action)} `);
}

function newestFirst(keys: string[]): Draft[] {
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
