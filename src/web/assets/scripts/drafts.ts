// Drafts are kept for each member and form, until the next page's flash says that the form was accepted.
const keyOf = (action: string | null): string => `folkmoot draft ${document.documentElement.dataset.member} ${action}`;

/** A browser may forbid storage, or have run out of it. Writing goes on without drafts then. */
function stored<T>(use: (storage: Storage) => T): T | undefined {
  try {
    return use(localStorage);
  } catch {
    return undefined;
  }
}

export function readDraft(action: string | null): Record<string, string> | undefined {
  return stored((storage) => JSON.parse(storage.getItem(keyOf(action)) ?? 'null') ?? undefined);
}

export function hasDraft(action: string | null): boolean {
  return readDraft(action) !== undefined;
}

export function saveDraft(action: string | null, fields: Record<string, string>): void {
  stored((storage) => storage.setItem(keyOf(action), JSON.stringify(fields)));
}

export function dropDraft(action: string | null): void {
  stored((storage) => storage.removeItem(keyOf(action)));
}
