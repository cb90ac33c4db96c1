/** Letters that are drawn alike, the Latin one first. Case matters: Greek Ν passes for N, but ν for v. */
const GROUPS = `
  AАΑᎪ BВΒᏴ CСϹᏟ DᎠ EЕΕᎬ FϜ GԌᏀ HНΗҺᎻ IІΙӀ JЈͿᎫ KКΚᏦ LᏞ MМΜᎷ NΝ OОΟՕ PРΡᏢ QԚ SЅՏᏚ TТΤᎢ UՍ VѴᏙ WԜᎳ XХΧ YУΥҮ ZΖᏃ
  aаαɑ bьƅ cсϲ dԁ eеε gɡց hһհ iіιɩ jјϳ kкκ lӏ nпηո oоοօ pрρ qԛ rг sѕ uυս vνѵ wԝω xхχ yуγү
  bв hн mм tтτ uи ЁË ёë ЇÏ їï
`
  .trim()
  .split(/\s+/)
  .map((group) => [...group]);

const LOOKALIKES = new Map<string, string[]>();
for (const group of GROUPS) {
  for (const letter of group) {
    LOOKALIKES.set(letter, [...lookalikesOf(letter), ...group.filter((other) => other !== letter)]);
  }
}

/** The letters, mostly of other scripts, that this one can pass for. */
export function lookalikesOf(letter: string): readonly string[] {
  return LOOKALIKES.get(letter) ?? [];
}

/** The Latin, Cyrillic and Greek letters that a digit or a sign is written for. */
export const LEET: Readonly<Record<string, string>> = {
  0: 'oоο',
  1: 'ilι',
  3: 'eезε',
  4: 'aачα',
  5: 's',
  6: 'gб',
  7: 'tтτ',
  8: 'bв',
  9: 'g',
  '@': 'aаα',
  $: 's',
  '!': 'iι',
  '+': 't',
  '€': 'eе',
  '¢': 'cс',
};
