// Whom and what a text refers to, as settled when it was written. It is stored beside the text, so showing takes no query.

export interface Mention {
  /** As typed. */
  name: string;
  /** Within a quotation, where it tells nobody, and means whom the quoted author meant. */
  quoted: boolean;
}

export interface Picture {
  key: string;
  width: number;
  height: number;
  animated: boolean;
}

export interface Attachment {
  key: string;
  name: string;
  size: number;
  deleted?: true;
}

export interface Referents {
  mentions: (Mention & { id: number })[];
  pictures: Picture[];
  files?: Attachment[];
}

/** The id of a mention that names no member, or an erased one. */
export const NOBODY = 0;

const NONE: Referents = { mentions: [], pictures: [] };

export function readReferents(stored: string | null): Referents {
  return stored ? JSON.parse(stored) : NONE;
}

export function storedReferents({ mentions, pictures, files }: Referents): string {
  return JSON.stringify({ mentions: mentions.map(({ name, quoted, id }) => ({ name, quoted, id })), pictures, files });
}

/** How a mention of this member ends in the stored form. No name can hold it, so SQL may replace it. */
export function storedMeaning(id: number): string {
  return `"id":${id}}`;
}

/** What SQL replaces with what in the stored form, to mark a file as deleted. */
export function storedDeletion(key: string): [before: string, after: string] {
  return [`{"key":"${key}","name"`, `{"deleted":true,"key":"${key}","name"`];
}

/** The members that the text addresses, outside quotations. */
export function addressedIn(stored: string | null): number[] {
  return readReferents(stored).mentions.flatMap(({ id, quoted }) => (quoted || id === NOBODY ? [] : id));
}
