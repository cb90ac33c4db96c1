import { stripVTControlCharacters } from 'node:util';
import { compile } from 'html-to-text';
import PostalMime, { decodeWords, type Email } from 'postal-mime';
import { counted } from '../../text/counted.ts';
import { settleCharset } from './charset.ts';
import { ancestorsOf, keyOf, keysIn, readDate, readSubject } from './headers.ts';
import { readSender, type Sender } from './sender.ts';
import { MESSAGE_MEGABYTES, type RawMessage } from './split.ts';

export interface ListMail {
  /** File and line, for the report. */
  place: string;
  key: string;
  /** The keys of the messages above it, nearest first. */
  ancestors: string[];
  sender: Sender;
  title: string;
  isReply: boolean;
  sentAt: number;
  text: string;
  /** Where the post will differ from the mail. */
  notes: string[];
}

const PIPERMAIL_REMARK = /^[ \t]*\[\[alternative HTML version deleted\]\]$/gm;

const htmlToText = compile({
  wordwrap: false,
  limits: { maxDepth: 200, ellipsis: '[Markup nested too deeply was not imported]' },
  selectors: [
    { selector: 'a', options: { hideLinkHrefIfSameAsText: true } },
    { selector: 'img', format: 'skip' },
    { selector: 'tr', format: 'block', options: { leadingLineBreaks: 1, trailingLineBreaks: 1 } },
    ...['td', 'th'].map((selector) => ({ selector, format: 'inlineSurround', options: { prefix: '', suffix: ' ' } })),
    ...[1, 2, 3, 4, 5, 6].map((level) => ({ selector: `h${level}`, options: { uppercase: false } })),
  ],
});

/** Throws if it is not mail. `previousAt` dates a message that has no date of its own. */
export async function readMessage(raw: RawMessage, place: string, previousAt: number): Promise<ListMail> {
  const { bytes, note: guess } = settleCharset(raw.bytes);
  const mail = await PostalMime.parse(bytes);
  const header = (name: string): string => mail.headers.find(({ key }) => key === name)?.value ?? '';
  const identifying = ['from', 'date', 'subject', 'message-id'].map(header);
  if (identifying.every((value) => value === '')) throw new Error('it has no From, Date, Subject or Message-ID');

  const text = textOf(mail, raw.cut);
  const key =
    keysIn(header('message-id'))[0] ?? keyOf([...identifying, header('date') ? '' : raw.envelope, text].join('\n'));
  const ancestors = ancestorsOf(key, header('in-reply-to'), header('references'));
  const { title, isReply } = readSubject(printable(decodeWords(header('subject'))));
  const [dated, delivered] = [header('date'), raw.envelope].map((date) => readDate(date, Date.now()));
  const sender = readSender(header('from') || (/^\S+(?: at \S+)?/.exec(raw.envelope)?.[0] ?? ''));
  const notes = [
    guess,
    !dated && `it has no usable Date, so it takes that of ${delivered ? 'its "From " line' : 'the message before'}`,
    raw.cut && `only its first ${MESSAGE_MEGABYTES} MB were read`,
    mail.attachments.length > 0 && `${counted(mail.attachments.length, 'attachment')} left out, and named in the post`,
  ].filter((note) => typeof note === 'string');
  const sentAt = dated ?? delivered ?? previousAt;
  return { place, key, ancestors, sender, title, isReply: isReply || ancestors.length > 0, sentAt, text, notes };
}

function textOf({ text, html, attachments }: Email, cut: boolean): string {
  const written = printable(text?.trim() ? text : htmlToText(html ?? ''))
    .replace(/\r\n?/g, '\n')
    .replace(PIPERMAIL_REMARK, '')
    .replace(/^\n+/, '')
    .trimEnd();
  const remarks = attachments.map(({ filename, mimeType }) => `[Attachment not imported: ${filename ?? mimeType}]`);
  if (cut) remarks.push(`[Only the first ${MESSAGE_MEGABYTES} MB of this message were imported]`);
  return [written, printable(remarks.join('\n'))].filter(Boolean).join('\n\n') || '[No text]';
}

function printable(text: string): string {
  return stripVTControlCharacters(text.toWellFormed()).replace(/[^\P{Cc}\t\r\n]|\ufeff/gu, '');
}
