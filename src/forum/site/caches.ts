import { crc32 } from 'node:zlib';
import { LRUCache } from 'lru-cache';
import type { Site } from './site.ts';

const KEYS_REMEMBERED = 20_000;

interface Options<T> {
  /** It is dropped whole when this changes. */
  until: 'site' | 'rules';
  /** The bound on the sum of `sizeOf` its values. */
  characters: number;
  sizeOf(value: T): number;
  ttl?: number;
}

export interface Cache<T> {
  get(site: Site, key: string): T | undefined;
  /** Keeps the value if its key was offered before, so that a crawler's single visits push nothing out. */
  offer(site: Site, key: string, value: T): T;
  keep(site: Site, key: string, value: T): T;
}

export function cache<T extends NonNullable<unknown>>({ until, characters, sizeOf, ttl }: Options<T>): Cache<T> {
  const stores = new WeakMap<object, { values: LRUCache<string, T>; offeredBefore(key: string): boolean }>();
  const owner = (site: Site): object => (until === 'site' ? site : site.rules);
  const storeOf = (site: Site) => {
    const store = stores.get(owner(site)) ?? {
      values: new LRUCache<string, T>({ maxSize: characters, sizeCalculation: sizeOf, ttl }),
      offeredBefore: keyMemory(),
    };
    stores.set(owner(site), store);
    return store;
  };
  const keep = (site: Site, key: string, value: T): T => {
    storeOf(site).values.set(key, value);
    return value;
  };
  return {
    get: (site, key) => stores.get(owner(site))?.values.get(key),
    offer: (site, key, value) => (storeOf(site).offeredBefore(key) ? keep(site, key, value) : value),
    keep,
  };
}

/** Remembers keys as flags in a fixed array, which makes no garbage. It errs on about one new key in fifty. */
function keyMemory(): (key: string) => boolean {
  const seen = new Uint8Array(KEYS_REMEMBERED * 25);
  let count = 0;
  return (key) => {
    const slot = crc32(key) % seen.length;
    if (seen[slot]) return true;
    if (++count % KEYS_REMEMBERED === 0) seen.fill(0);
    seen[slot] = 1;
    return false;
  };
}
