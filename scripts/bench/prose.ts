// Seeded text whose words are as unevenly common as a real language's.
const COMMON = `the of and to a in is that it for on with as was but have you not this are be at or my if they
  so we can one from all there an what would about out up do when some will just more like than then soil seed
  water garden plant grow year bed compost frost`.split(/\s+/);
const SYLLABLES = 'ba ce di fo gu ha je ki lo mu na pe qui ro su ta ve wi xo yu zan mer til pon rud sel'.split(' ');
const VOCABULARY = 30_000;

let seed = 1;

export function random(): number {
  seed = (seed * 48_271) % 2_147_483_647;
  return seed / 2_147_483_647;
}

/** From 1 to `most`, where 1 is twice as likely as 2. */
export function skewed(most: number): number {
  return Math.floor((most + 1) ** random());
}

export function wordOfRank(rank: number): string {
  const invented = (n: number): string => (n === 0 ? '' : invented(Math.floor(n / 26)) + SYLLABLES[n % 26]);
  return COMMON[rank - 1] ?? invented(rank);
}

const words = Array.from({ length: VOCABULARY + 1 }, (_, rank) => wordOfRank(rank));

export function sentence(length: number): string {
  let text = '';
  while (text.length < length) text += `${words[skewed(VOCABULARY)]} `;
  return text.slice(0, length).trim();
}

/** 400 characters in two paragraphs. One post in five has emphasis and a link. */
export function post(): { body: string; text: string } {
  const [first, second] = [sentence(220), sentence(176)];
  if (random() > 0.2) return { body: `${first}.\n\n${second}.`, text: `${first}.\n${second}.` };
  const start = second.slice(0, 128).trim();
  return {
    body: `${first}.\n\n${start} **really**, see [this](https://example.org/a).`,
    text: `${first}.\n${start} really, see this.`,
  };
}
