import type { Db, Trx } from '../../db/connection.ts';
import type { JobRow } from '../../db/rows.ts';
import { msg } from '../../text/messages/message.ts';
import { type Actor, signedIn } from '../access/actor.ts';
import { authorize } from '../access/policy.ts';
import { mapPage, type Page, paginate } from '../paging.ts';
import { conflict } from '../refusal.ts';
import { enqueue, type Letter } from '../site/job-queue.ts';
import type { Site } from '../site/site.ts';

/** Puts letters in the outbox. A forum without SMTP has none. */
export async function sendMail(trx: Trx, site: Site, memberIds: number[], letter: Letter): Promise<void> {
  if (site.config.smtpUrl) await enqueue(trx, 'mail', letter, memberIds);
}

export interface Outgoing {
  to: string;
  about: Letter['about'];
  attempts: number;
  error: string | null;
  /** Null once the forum has given up. */
  nextTry: number | null;
  createdAt: number;
}

export async function readOutbox(db: Db, actor: Actor, page: number): Promise<Page<Outgoing>> {
  authorize(actor, 'administer');
  const letters = db('jobs as j')
    .join('members as m', 'm.id', 'j.member_id')
    .where('j.kind', 'mail')
    .select('j.*', 'm.email');
  const rows = await paginate<JobRow & { email: string }>(letters, { page, order: [['j.id', 'desc']], size: 50 });
  return mapPage(rows, (row) => ({
    to: row.email,
    about: (JSON.parse(row.payload) as Letter).about,
    attempts: row.attempts,
    error: row.error,
    nextTry: row.run_at,
    createdAt: row.created_at,
  }));
}

export async function sendTestMail(trx: Trx, actor: Actor): Promise<void> {
  authorize(actor, 'administer');
  if (!actor.site.config.smtpUrl) throw conflict(msg('outbox.noServer'));
  await sendMail(trx, actor.site, [signedIn(actor).id], { about: 'test' });
}

export async function retryFailedMail(trx: Trx, actor: Actor): Promise<number> {
  authorize(actor, 'administer');
  return trx('jobs')
    .where({ kind: 'mail', lease: null })
    .whereNotNull('error')
    .update({ run_at: Date.now(), attempts: 0 });
}

export async function discardFailedMail(trx: Trx, actor: Actor): Promise<number> {
  authorize(actor, 'administer');
  return trx('jobs').where({ kind: 'mail', run_at: null }).delete();
}
