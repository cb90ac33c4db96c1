// What the API answers with. Handlers return the forum's own views, and these pick and convert the fields.

import { z } from 'zod';
import { pageNumber } from '../../forum/fields.ts';
import type { Message } from '../../text/messages/message.ts';
import { MATCH_MODES, RULE_ACTIONS } from '../../text/words/rule.ts';

const int = z.int();
const text = z.string();

/** A string to programs. A handler may answer with a message, which its endpoint words. */
export const worded: z.ZodType<string, string | Message> = z.string();

export const time = z
  .number()
  .transform((ms) => new Date(ms).toISOString())
  .pipe(z.iso.datetime());

export const unmarked = (segments: { text: string }[]): string => segments.map((segment) => segment.text).join('');

export const paged = z.object({ page: pageNumber });

export const list = <S extends z.ZodType>(item: S) =>
  z.object({ items: z.array(item), page: int, pages: int, total: int });

export const created = z.object({ id: int });

export const author = z.object({ id: int, name: worded }).meta({ id: 'Author' });

export const member = author
  .extend({ bio: text, joinedAt: time, topicCount: int, replyCount: int })
  .meta({ id: 'Member' });

export const category = z
  .object({
    id: int,
    parentId: int.nullable(),
    name: text,
    description: text,
    heading: z.boolean(),
    defaultView: z.enum(['tree', 'oldest']),
    template: text,
    takesAnswers: z.boolean(),
    private: z.boolean(),
    topicCount: int.meta({ description: 'With those of the sub-categories that the caller reads.' }),
    postCount: int,
  })
  .meta({ id: 'Category' });

export const topic = z
  .object({
    id: int,
    title: text,
    categoryId: int,
    author,
    state: z.enum(['live', 'waiting', 'scheduled', 'gone']),
    firstPostId: int,
    postCount: int,
    likeCount: int,
    pinned: z.boolean(),
    locked: z.boolean(),
    lockedUntil: time.nullable(),
    slowMinutes: int,
    announcement: z.boolean(),
    answerId: int.nullable().meta({ description: 'The post that is its accepted answer.' }),
    createdAt: time,
    lastPostedAt: time,
  })
  .meta({ id: 'Topic' });

export const poll = z
  .object({
    question: text,
    options: z.array(
      z.object({
        id: int,
        text,
        votes: int.nullable().meta({ description: 'Null while the results are hidden from the caller.' }),
        chosen: z.boolean(),
      }),
    ),
    voterCount: int,
    multiple: z.boolean(),
    named: z.boolean(),
    results: z.enum(['always', 'afterVoting', 'afterClosing']),
    closesAt: time.nullable(),
    closed: z.boolean(),
  })
  .meta({ id: 'Poll' });

export const wholeTopic = topic.extend({ poll: poll.nullable() });

export const post = z
  .object({
    id: int,
    topicId: int,
    parentId: int.nullable(),
    depth: int,
    state: z.enum(['published', 'waiting', 'deleted']),
    author: author.nullable(),
    html: text.meta({ description: 'Sanitised and censored. Empty for a deleted post that keeps its place.' }),
    revision: int,
    likeCount: int,
    createdAt: time,
    editedAt: time.nullable(),
  })
  .meta({ id: 'Post' });

export const rule = z
  .object({
    id: int,
    pattern: text,
    action: z.enum(RULE_ACTIONS),
    match: z.enum(MATCH_MODES),
    replacement: text.nullable(),
  })
  .meta({ id: 'WordRule' });

export const action = z
  .object({
    id: int,
    kind: text,
    summary: worded,
    actor: author.nullable(),
    reason: text,
    state: z.enum(['running', 'done', 'undoing', 'undone']),
    total: int,
    completed: int,
    undoable: z.boolean(),
    createdAt: time,
  })
  .meta({ id: 'Action' });

export const problem = z
  .object({
    type: text,
    title: text,
    status: int,
    detail: text,
    errors: z.array(z.object({ field: text, message: text })),
    requestId: text,
  })
  .meta({ id: 'Problem' });
