import type { Site } from './site.ts';

/** A cache that lives as long as the part of the site that it depends on, and so is never stale. */
export function cacheFor<T>(dependency: (site: Site) => object, create: () => T): (site: Site) => T {
  const caches = new WeakMap<object, T>();
  return (site) => {
    const cache = caches.get(dependency(site)) ?? create();
    caches.set(dependency(site), cache);
    return cache;
  };
}
