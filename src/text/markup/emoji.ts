/// <reference path="./emoji-data.d.ts" />
import type { StateInline } from 'markdown-it';
import EMOJI from 'markdown-it-emoji/lib/data/full.mjs';

const NAME = /:([a-z\d_+-]{1,60}):(?![A-Za-z\d])/y;
/** What comes before the colon in `10:100:5`, `a::b::c` and `list[:-1:]`. */
const NOT_BEFORE = /[A-Za-z\d:[]/;

export function emojiNamed(name: string): string | undefined {
  return Object.hasOwn(EMOJI, name) ? EMOJI[name] : undefined;
}

/** Turns `:name:` into its character, so that word rules and search meet it as they would a typed one. */
export function readEmoji(state: StateInline, silent: boolean): boolean {
  if (silent || state.src[state.pos] !== ':') return false;
  NAME.lastIndex = state.pos;
  const emoji = emojiNamed(NAME.exec(state.src)?.[1] ?? '');
  if (!emoji || NAME.lastIndex > state.posMax || NOT_BEFORE.test(state.pending.slice(-1))) return false;
  state.push('text', '', 0).content = emoji;
  state.pos = NAME.lastIndex;
  return true;
}

export interface NamedEmoji {
  name: string;
  emoji: string;
}

const MOST_OFFERED = 8;
const COMMON = `+1 heart smile joy slightly_smiling_face wink thinking tada clap pray wave eyes
  sweat_smile cry open_mouth confused -1 fire rocket bulb warning white_check_mark x question`.split(/\s+/);

/** For completing a name: common ones first, then short ones, then those with a later word that starts so. */
export function emojiStartingWith(typed: string): NamedEmoji[] {
  const start = typed.trim().toLowerCase().replace(/^:|:$/g, '').replaceAll(' ', '_');
  const names = start ? namesFor(start).slice(0, MOST_OFFERED) : COMMON;
  return names.map((name) => ({ name, emoji: emojiNamed(name) ?? '' }));
}

function namesFor(start: string): string[] {
  const rank = (name: string): number =>
    name === start ? 0 : !name.startsWith(start) ? 3 : COMMON.includes(name) ? 1 : 2;
  return Object.keys(EMOJI)
    .filter((name) => `_${name}`.includes(`_${start}`))
    .sort((a, b) => rank(a) - rank(b) || a.length - b.length);
}
