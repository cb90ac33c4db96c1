// Files are kept byte for byte, unlike images, and are never looked into.

import { randomBytes } from 'node:crypto';
import { z } from 'zod';
import { type Db, type Query, transact } from '../../db/connection.ts';
import type { UploadRow } from '../../db/rows.ts';
import { type Message, msg } from '../../text/messages/message.ts';
import { MEGABYTE } from '../../text/sizes.ts';
import { type Actor, signedIn } from '../access/actor.ts';
import { contributor } from '../access/policy.ts';
import { line } from '../fields.ts';
import { mapPage, type Page, paginate } from '../paging.ts';
import { found, invalid, missing, Refusal } from '../refusal.ts';
import { censored, written } from '../site/censor.ts';
import { extensionsIn } from '../site/settings.ts';
import type { Site } from '../site/site.ts';
import { findMemberForUpdate } from '../store/members.ts';
import { screenLabel } from '../store/screening.ts';
import { discardUploads, storageOf, writeBytes } from '../store/upload-bytes.ts';
import { judgesUpload, readsUpload, uploadRow } from './uploads.ts';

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

export interface OwnFile extends FileView {
  /** The address of a post or a conversation that has it. */
  attachedAt: string | null;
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
  const isOpen = file?.purpose === 'file' && (await readsUpload(db, actor, file));
  if (!file || !(isOpen || (file.purpose === 'evidence' && (await judgesUpload(db, actor, key)))))
    throw missing('file');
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

export async function listOwnFiles(db: Db, actor: Actor, page: number): Promise<Page<OwnFile>> {
  const files = ownFiles(db, actor).select('id', 'name', 'size', 'created_at');
  const rows = await paginate<Stored>(files, {
    page,
    order: [
      ['created_at', 'desc'],
      ['id', 'desc'],
    ],
  });
  const places = await placesOf(
    db,
    rows.items.map(({ id }) => id),
  );
  return mapPage(rows, (row) => ({ ...presentFile(actor.site, row), attachedAt: places.get(row.id) ?? null }));
}

async function placesOf(db: Db, keys: string[]): Promise<Map<string, string>> {
  type Use = { upload_id: string; id: number };
  const inMessages: Use[] = await db('message_uploads as u')
    .join('private_messages as m', 'm.id', 'u.message_id')
    .whereIn('u.upload_id', keys)
    .select('u.upload_id', 'm.conversation_id as id');
  const inPosts: Use[] = await db('post_uploads as u')
    .join('posts as p', { 'p.id': 'u.post_id', 'p.revision': 'u.revision' })
    .whereIn('u.upload_id', keys)
    .select('u.upload_id', 'p.id');
  return new Map([
    ...inMessages.map(({ upload_id, id }): [string, string] => [upload_id, `/conversations/${id}`]),
    ...inPosts.map(({ upload_id, id }): [string, string] => [upload_id, `/p/${id}`]),
  ]);
}
