/** Each is one stroked path on a square of 16. Templates and scripts draw from the same set. */
const PATHS = {
  bell: 'M2.5 12h11L12 9.5V6.5a4 4 0 0 0-8 0v3zM6.5 14.5h3',
  bold: 'M4.5 8h4a2.5 2.5 0 0 0 0-5h-4v10H9a2.5 2.5 0 0 0 0-5',
  clip: 'm13 7.5-5 5a3 3 0 0 1-4.5-4.5L9 2.5a2 2 0 0 1 3 3L6.5 11 5 9.5l5-5',
  close: 'm4 4 8 8m0-8-8 8',
  code: 'M5.5 4.5 2 8l3.5 3.5m5-7L14 8l-3.5 3.5',
  down: 'M8 3v10M4 9l4 4 4-4',
  heart: 'M8 14 3 9a3.2 3.2 0 0 1 5-4.5A3.2 3.2 0 0 1 13 9z',
  italic: 'M7 3h5M4 13h5m.5-10-3 10',
  link: 'm6 10 4-4M7 4l1-1a3.5 3.5 0 0 1 5 5l-1 1M9 12l-1 1a3.5 3.5 0 0 1-5-5l1-1',
  list: 'M6 4h8M6 8h8m-8 4h8M2 4h1M2 8h1m-1 4h1',
  lock: 'M3.5 7h9v7h-9zm2 0V4.5a2.5 2.5 0 0 1 5 0V7',
  mail: 'M2 3.5h12v9H2zm0 .5 6 4.5L14 4',
  more: 'M3 8h.5M8 8h.5M13 8h.5',
  pin: 'M5 2h6M6 2v4l-2 4h8l-2-4V2m-2 8v4',
  poll: 'M3 13V8m5 5V3m5 10V6',
  quote: 'M3 3v10M6 4h8M6 8h8m-8 4h5',
  reply: 'M6 3 2 7l4 4M2 7h7a5 5 0 0 1 5 5',
  search: 'm14 14-3.5-3.5a4.6 4.6 0 1 1 .1-.1',
  smile: 'M8 2a6 6 0 1 0 .01 0M6 6v1m4-1v1m-4.5 3a3.2 3.2 0 0 0 5 0',
  tick: 'm3 8.5 3.5 3.5L13 4.5',
};

export type Icon = keyof typeof PATHS;

/** Whatever holds an icon gives it a name, so screen readers pass over the icon itself. */
export function iconHtml(name: Icon): string {
  return `<svg class="icon" aria-hidden="true"><path d="${PATHS[name]}"/></svg>`;
}
