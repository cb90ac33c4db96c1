// The terms in which `tables.ts` says what happens to a table's rows.

import type { Db, Query, Trx } from '../../db/connection.ts';
import type { MemberRow } from '../../db/rows.ts';
import type { Site } from '../site/site.ts';
import type { UploadStorage } from './upload-bytes.ts';

export interface Lifecycle {
  purge: /** No row is deleted. */
    | 'keep'
    /** The rows that the trash lists, and a purge deletes. */
    | 'delete'
    /** A foreign key deletes them with the post, topic or category that they belong to. */
    | 'cascade'
    /** The same, and the purge deletes them by `post_id` where it keeps an emptied post because that has replies. */
    | 'cascade, also when emptied';
  erasure: 'keep' | ((trx: Trx, erasure: Erasure) => PromiseLike<unknown>);
  export: 'omit' | ExportedList | ExportedObject;
  undo: 'never' | Journaled;
}

export interface Erasure {
  site: Site;
  /** As they were before it began. */
  member: MemberRow;
  /** Finds them in what staff wrote about other things. */
  references: Reference[];
  withPosts: boolean;
}

/** A text to look for, and a pattern whose first group is each place where it means the member. */
export interface Reference {
  text: string;
  pattern: RegExp;
}

export interface ExportedList {
  /** Its name in the export. */
  list: string;
  rows(db: Db, memberId: number): Query;
  /** SQL that is unique among those rows, by which they are read in batches. */
  key: string;
  batchSize?: number;
  /** What stands as a row's `data`, if that is too large for the row. */
  bytes?(storage: UploadStorage, row: Record<string, unknown>): AsyncIterable<Buffer> | null;
  /** For a column that is not stored as people write it. */
  present?(row: Record<string, unknown>): Record<string, unknown>;
}

export interface ExportedObject {
  object: string;
  fields(site: Site, member: MemberRow): Record<string, unknown>;
}

/** Staff actions may change the table's rows, by `id`, and undo puts the earlier values back. */
export interface Journaled {
  /** SQL for the member whose part of the action a change is. They get the notice, and can appeal. */
  owner: string;
  /** SQL for the topic to lock, recount and take out of the caches. */
  topic?: string;
  /** The cached `Site`, or pages cached with it, show these rows. */
  siteWide?: true;
}

/** Erasure of a table whose rows are about their `member_id` and nothing else. */
export function deleting(table: string): Lifecycle['erasure'] {
  return (trx, { member }) => trx(table).where({ member_id: member.id }).delete();
}

/** Export of the rows with the member's `member_id`. The first column must be unique among them. */
export function ownRows(list: string, table: string, key: string, ...columns: string[]): ExportedList {
  const rows = (db: Db, memberId: number): Query =>
    db(table)
      .where({ member_id: memberId })
      .select(key, ...columns);
  return { list, key, rows };
}
