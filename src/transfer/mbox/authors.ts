import { createHash } from 'node:crypto';
import type { Trx } from '../../db/connection.ts';
import { exists, insert } from '../../db/queries.ts';
import { signature } from '../../forum/site/signatures.ts';
import type { Site } from '../../forum/site/site.ts';
import { keyOfName } from '../../forum/store/members.ts';
import { cleanName, nameProblem } from '../../text/names.ts';
import type { ListMail } from './message.ts';

const NAME_LENGTH = 30;

/** Anyone can put any address on a mail, so a sender is matched with earlier senders only, never with an account. */
export async function authorOf(trx: Trx, site: Site, { sender, sentAt }: ListMail): Promise<number> {
  const import_key = signature(site, 'imported author', sender.identity);
  const known = await trx('members').where({ import_key }).first('id');
  if (known) return known.id;

  for (const name of candidates(sender.name, import_key)) {
    const name_key = keyOfName(name);
    if (await exists(trx('members').where({ name_key }))) continue;
    if (name.startsWith('Sender ') || site.filter.find(name).length === 0) {
      const times = { created_at: sentAt, read_all_at: sentAt };
      return insert(trx, 'members', { name, name_key, import_key, state: 'imported', ...times });
    }
  }
  throw new Error('The candidates for a name never run out.');
}

/** "Fennel", "Fennel 2" and so on, and at last names that say nothing. */
function* candidates(wanted: string, importKey: string): Generator<string> {
  const mark = (n: number): number => createHash('sha256').update(`${importKey} ${n}`).digest().readUInt32BE() % 1e6;
  const plain = cleanName(wanted.replace(/[^\p{L}\p{M}\p{N}\p{Extended_Pictographic}.'’_-]+|(?<!\S)'|'(?!\S)/gu, ' '));
  for (const suffix of plain ? ['', ' 2', ' 3', ' 4', ' 5', ` ${mark(0)}`] : []) {
    const name = cleanName([...plain].slice(0, NAME_LENGTH - suffix.length).join('') + suffix);
    if (nameProblem(name)) break;
    yield name;
  }
  for (let n = 0; ; n++) yield `Sender ${mark(n)}`;
}
