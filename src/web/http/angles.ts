// Links and forms carry the reader's angle on a topic, so that whatever they do leads back to it.

import { z } from 'zod';
import type { TopicRow } from '../../db/rows.ts';
import { id } from '../../forum/fields.ts';
import { VIEWS } from '../../forum/reading/arrangement.ts';
import type { Angle } from '../../forum/reading/thread.ts';
import { topicLink } from '../../forum/reading/topics.ts';
import type { Ctx } from './context.ts';
import { queryOf } from './context.ts';

// Without the default, most requests would make an error only to have it caught.
const angleInput = z.object({
  view: z.enum(VIEWS).default('tree').catch('tree'),
  branch: id.optional().catch(undefined),
});

export function angleOf(ctx: Ctx): Angle {
  const { view, branch } = queryOf(ctx, angleInput);
  return branch ? { view: 'tree', branch } : { view };
}

/** As a form's hidden fields. */
export function fieldsOf({ view, branch }: Angle): Partial<Angle> {
  return branch ? { branch } : view === 'tree' ? {} : { view };
}

export function withAngle(path: string, angle: Angle): string {
  const [field] = Object.entries(fieldsOf(angle));
  return field ? `${path}?${field.join('=')}` : path;
}

export function threadPath({ actor }: Ctx, topic: TopicRow, { view, branch }: Angle, page = 1): string {
  const path = branch ? `/p/${branch}/branch` : withAngle(topicLink(actor.site, topic).url, { view });
  return page > 1 ? `${path}${path.includes('?') ? '&' : '?'}page=${page}` : path;
}

/** What a form about a post needs, to lead back to it. */
export function wayBack(ctx: Ctx, postId: number): { angle: Partial<Angle>; back: string } {
  const angle = angleOf(ctx);
  return { angle: fieldsOf(angle), back: withAngle(`/p/${postId}`, angle) };
}
