// Turns an admin's accent colour into a light and a dark set that both stay readable.
type Rgb = number[];

const rgb = (hex: string): Rgb => [1, 3, 5].map((at) => Number.parseInt(hex.slice(at, at + 2), 16));
const hex = (colour: Rgb): string => `#${colour.map((c) => Math.round(c).toString(16).padStart(2, '0')).join('')}`;
const mix = (a: Rgb, b: Rgb, share: number): Rgb => a.map((c, i) => c + ((b[i] ?? 0) - c) * share);

function luminance(colour: Rgb): number {
  const [r = 0, g = 0, b = 0] = colour.map((c) => (c <= 10.31 ? c / 3294.6 : ((c / 255 + 0.055) / 1.055) ** 2.4));
  return 0.2126 * r + 0.7152 * g + 0.0722 * b;
}

function contrast(a: string, b: string): number {
  const [x, y] = [luminance(rgb(a)) + 0.05, luminance(rgb(b)) + 0.05];
  return Math.max(x / y, y / x);
}

/** Moves the accent toward `ink` until it reads well on its own tint and on the page's shaded parts. */
function scheme(chosen: string, card: string, shade: string, ink: string): string {
  const tint = hex(mix(rgb(card), rgb(chosen), 0.1));
  const steps = Array.from({ length: 21 }, (_, n) => hex(mix(rgb(chosen), rgb(ink), n / 20)));
  const accent = steps.find((step) => Math.min(contrast(step, tint), contrast(step, shade)) >= 4.6) ?? ink;
  return `:root{--accent:${accent};--tint:${tint}}`;
}

export function themeCss(accent: string): string {
  return `${scheme(accent, '#ffffff', '#f1ede4', '#000000')}@media (prefers-color-scheme:dark){${scheme(accent, '#1c2220', '#272f2c', '#ffffff')}}`;
}
