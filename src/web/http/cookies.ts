import type { Config } from '../../../config/environment.ts';
import type { Ctx } from './context.ts';

export const SESSION_COOKIE = 'folkmoot';
export const GUEST_COOKIE = 'folkmoot_guest';
export const FLASH_COOKIE = 'folkmoot_message';

export function cookieOptions({ address }: Config) {
  const secure = address.origin.startsWith('https:');
  return {
    path: address.base || '/',
    httpOnly: true,
    sameSite: 'lax',
    secure,
    signed: false,
    overwrite: true,
  } as const;
}

export function readCookie(ctx: Ctx, name: string): string | undefined {
  return ctx.headers.cookie ? ctx.cookies.get(name, { signed: false }) : undefined;
}

export function writeCookie(ctx: Ctx, name: string, value: string | null): void {
  ctx.cookies.set(name, value, cookieOptions(ctx.forum.config));
}
