import { createHmac, timingSafeEqual } from 'node:crypto';
import type { Site } from './site.ts';

/** `purpose` keeps a signature made for one use from passing for another. */
export function signature(site: Site, purpose: string, value: string | number): string {
  return createHmac('sha256', site.secret).update(`${purpose}\n${value}`).digest('base64url').slice(0, 32);
}

export function sameSecret(given: unknown, expected: string): boolean {
  const [a, b] = [Buffer.from(typeof given === 'string' ? given : ''), Buffer.from(expected)];
  return a.length === b.length && timingSafeEqual(a, b);
}

export function seal(site: Site, purpose: string, value: string | number): string {
  return `${value}.${signature(site, purpose, value)}`;
}

export function unseal(site: Site, purpose: string, sealed: unknown): string | null {
  if (typeof sealed !== 'string') return null;
  const value = sealed.slice(0, Math.max(0, sealed.lastIndexOf('.')));
  return sameSecret(sealed, seal(site, purpose, value)) ? value : null;
}
