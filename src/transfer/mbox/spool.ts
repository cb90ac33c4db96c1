// Archives are not in order: a reply can come before its parent, or a file ahead of it. To sort them in flat
// memory, messages wait in a nameless SQLite file, which is gone when the process ends, however it ends.
import Database from 'better-sqlite3';
import type { ListMail } from './message.ts';

export interface Spool {
  /** Returns the place of an earlier message with the same key, in which case this one is not kept. */
  add(message: ListMail): string | undefined;
  /** Oldest first, except that a message always follows its ancestors. */
  inOrder(): Generator<ListMail>;
  close(): void;
}

export function openSpool(): Spool {
  const db = new Database('');
  db.exec(`
    pragma journal_mode = off;
    pragma cache_size = -2000;
    create table messages (key text primary key, json text);
    create table waiting (key text unique, sent_at integer);
    create index waiting_in_time on waiting (sent_at);
    begin`);
  const keep = db.prepare('insert into messages values (?, ?)');
  const queue = db.prepare('insert into waiting values (?, ?)');
  const stored = db.prepare<[string], string>('select json from messages where key = ?').pluck();
  const oldest = db.prepare<[], string>('select key from waiting order by sent_at, rowid limit 1').pluck();
  const dequeue = db.prepare('delete from waiting where key = ?');
  const find = (key: string): ListMail => JSON.parse(stored.get(key) ?? 'null');
  const claim = (key: string): boolean => dequeue.run(key).changes > 0;

  function add(message: ListMail): string | undefined {
    if (stored.get(message.key)) return find(message.key).place;
    keep.run(message.key, JSON.stringify(message));
    queue.run(message.key, message.sentAt);
    return undefined;
  }

  function* inOrder(): Generator<ListMail> {
    for (let first = oldest.get(); first && claim(first); first = oldest.get()) {
      // A message is claimed only once, which is what breaks a loop of references.
      const line = [first];
      for (let key = line.pop(); key; key = line.pop()) {
        const message = find(key);
        const ancestor = message.ancestors.find(claim);
        if (ancestor) line.push(key, ancestor);
        else yield message;
      }
    }
  }

  return { add, inOrder, close: () => void db.close() };
}
