// A browser may forbid storage, or have run out of it. The page then goes on without remembering.

type Where = 'localStorage' | 'sessionStorage';

/** Members who share a browser do not share what it keeps. */
export function keyOf(kind: string, name = ''): string {
  return `folkmoot ${kind} ${document.documentElement.dataset.member ?? 'guest'} ${name}`;
}

function attempt<T>(use: () => T): T | undefined {
  try {
    return use();
  } catch {
    return undefined;
  }
}

export function recall<T>(key: string, where: Where = 'localStorage'): T | undefined {
  return attempt(() => JSON.parse(window[where].getItem(key) ?? ''));
}

/** Says whether it could. Without a value, it forgets. */
export function remember(key: string, value?: unknown, where: Where = 'localStorage'): boolean {
  const store = (): boolean => {
    if (value === undefined) window[where].removeItem(key);
    else window[where].setItem(key, JSON.stringify(value));
    return true;
  };
  return attempt(store) ?? false;
}

export function storedKeys(): string[] {
  return attempt(() => Object.keys(localStorage)) ?? [];
}
