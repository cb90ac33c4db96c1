import { randomBytes } from 'node:crypto';
import { z } from 'zod';
import { type Db, type Query, type Trx, transact } from '../../db/connection.ts';
import { exists } from '../../db/queries.ts';
import type { UploadRow } from '../../db/rows.ts';
import { type Message, msg } from '../../text/messages/message.ts';
import { MEGABYTE } from '../../text/sizes.ts';
import { type Actor, signedIn } from '../access/actor.ts';
import { contributor } from '../access/policy.ts';
import { line } from '../fields.ts';
import { mapPage, type Page, paginate } from '../paging.ts';
import { conflict, found, invalid, missing, Refusal } from '../refusal.ts';
import { censored, written } from '../site/censor.ts';
import { extensionsIn } from '../site/settings.ts';
import type { Site } from '../site/site.ts';
import { discardUploads, storageOf, writeBytes } from '../store/chunks.ts';
import { findMemberForUpdate } from '../store/members.ts';
import { screenLabel } from '../store/screening.ts';
import { readsUpload, uploadRow } from './uploads.ts';

// Files are kept byte for byte, unlike images, and are never looked into.

const MAX_NAME = 200;

/** Some browsers send a path. Direction controls could make "gpj.exe" read as "exe.jpg". */
const cleaned = (name: unknown): unknown =>
  typeof name === 'string' ? name.replace(/^.*[/\\]/s, '').replace(/\p{Bidi_Control}/gu, '') : name;

export const fileInput = z.object({ name: z.preprocess(cleaned, line(msg('noun.fileName'), MAX_NAME)) });

export interface Arriving {
  name: string;
  /** If it is known beforehand. */
  size?: number;
  bytes(): AsyncIterable<Buffer>;
}

export interface FileView {
  key: string;
  name: string;
  url: string;
  size: number;
  createdAt: number;
}

/** Not within a transaction, as it lasts for as long as the member's connection takes. */
export async function receiveFile(db: Db, actor: Actor, file: Arriving): Promise<FileView> {
  const { site } = actor;
  const { id: member_id } = contributor(actor);
  refuseUnlessAllowed(site, file.name);
  const room = await roomLeft(db, actor);
  refuseUnlessFitting(site, file.size ?? 0, room);

  const row = {
    id: randomBytes(16).toString('hex'),
    member_id,
    name: written(file.name),
    size: 0,
    created_at: Date.now(),
  };
  await transact(db, async (trx) => trx('uploads').insert({ ...row, purpose: 'arriving', data: Buffer.alloc(0) }));
  async function* measured(): AsyncGenerator<Buffer> {
    for await (const piece of file.bytes()) {
      row.size += piece.length;
      refuseUnlessFitting(site, row.size, room);
      yield piece;
    }
  }

  try {
    await writeBytes(storageOf(db, site.config), row.id, measured());
    if (row.size === 0) throw invalid('attachment', msg('file.empty'));
    await transact(db, async (trx) => {
      // Files that arrive together must count each other.
      await findMemberForUpdate(trx, member_id);
      refuseUnlessFitting(site, row.size, await roomLeft(trx, actor));
      await trx('uploads').where({ id: row.id }).update({ purpose: 'file', size: row.size });
    });
  } catch (error) {
    // If this fails too, housekeeping finds it.
    await transact(db, (trx) => discardUploads(trx, [row.id])).catch(() => {});
    throw error;
  }
  return presentFile(site, row);
}

function refuseUnlessAllowed(site: Site, name: string): void {
  const allowed = extensionsIn(site.settings.fileTypes);
  if (allowed.length === 0) throw invalid('attachment', msg('file.noneAllowed'));
  if (!allowed.some((extension) => name.toLowerCase().endsWith(`.${extension}`))) {
    throw invalid('attachment', msg('file.wrongKind', { kinds: allowed.join(', ') }));
  }
  screenLabel(site, 'attachment', name);
}

function refuseUnlessFitting({ settings }: Site, size: number, room: number): void {
  const tooLarge = (detail: Message): Refusal => new Refusal('too-large', detail, { attachment: detail });
  if (size > settings.fileMegabytes * MEGABYTE)
    throw tooLarge(msg('file.tooLarge', { megabytes: settings.fileMegabytes }));
  if (size > room) throw tooLarge(msg('file.overQuota', { megabytes: settings.quotaMegabytes }));
}

function ownFiles(db: Db, actor: Actor): Query {
  return db('uploads').where({ member_id: signedIn(actor).id, purpose: 'file' });
}

export async function bytesUsed(db: Db, actor: Actor): Promise<number> {
  return Number((await ownFiles(db, actor).first(db.raw('coalesce(sum(size), 0) as used'))).used);
}

async function roomLeft(db: Db, actor: Actor): Promise<number> {
  return actor.site.settings.quotaMegabytes * MEGABYTE - (await bytesUsed(db, actor));
}

type Stored = Pick<UploadRow, 'id' | 'name' | 'size' | 'created_at'>;

function presentFile(site: Site, { id, name, size, created_at }: Stored): FileView {
  return { key: id, name: censored(site, found(name)), url: `/files/${id}`, size: size ?? 0, createdAt: created_at };
}

export async function findFile(db: Db, actor: Actor, key: string): Promise<FileView> {
  const file = await uploadRow(db, key);
  if (file?.purpose !== 'file' || !(await readsUpload(db, actor, file))) throw missing('file');
  return presentFile(actor.site, file);
}

export async function findOwnFile(db: Db, actor: Actor, key: string): Promise<FileView> {
  const file = await uploadRow(db, key);
  if (file?.purpose !== 'file' || file.member_id !== signedIn(actor).id) throw missing('file');
  return presentFile(actor.site, file);
}

/** The Markdown that attaches it. */
export function linkTo({ name, url }: FileView): string {
  return `[${name.replace(/[\\`*_~[\]<>&|:@]/g, '\\$&')}](${url})`;
}

export async function listOwnFiles(db: Db, actor: Actor, page: number): Promise<Page<FileView>> {
  const files = ownFiles(db, actor).select('id', 'name', 'size', 'created_at');
  const rows = await paginate<Stored>(files, {
    page,
    order: [
      ['created_at', 'desc'],
      ['id', 'desc'],
    ],
  });
  return mapPage(rows, (row) => presentFile(actor.site, row));
}

/** For good, to make room. Links to it then lead nowhere. */
export async function deleteFile(trx: Trx, actor: Actor, key: string): Promise<void> {
  contributor(actor);
  await findOwnFile(trx, actor, key);
  const posts = trx('post_uploads').where({ upload_id: key }).select('post_id');
  const messages = trx('message_uploads').where({ upload_id: key }).select('message_id');
  const open = trx('reviews')
    .whereNull('settled_by')
    .where((about) => about.whereIn('post_id', posts).orWhereIn('message_id', messages));
  if (await exists(open)) throw conflict(msg('file.underReview'));
  await discardUploads(trx, [key]);
}
