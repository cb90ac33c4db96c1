// Links and forms carry the reader's angle on a topic, so that whatever they do leads back to it.

import { z } from 'zod';
import type { TopicRow } from '../../db/rows.ts';
import { id } from '../../forum/fields.ts';
import { VIEWS } from '../../forum/reading/arrangement.ts';
import type { Angle } from '../../forum/reading/thread.ts';
import { topicLink } from '../../forum/reading/topics.ts';
import type { Ctx } from './context.ts';
import { queryOf } from './context.ts';

const angleInput = z.object({
  view: z.enum(VIEWS).optional().catch(undefined),
  branch: id.optional().catch(undefined),
});

/** As the request has it. A page of a topic passes it through `angleOn`, which knows the category's view. */
export function angleOf(ctx: Ctx): Angle {
  const { view, branch } = queryOf(ctx, angleInput);
  return branch ? { view: 'tree', branch } : { view: view ?? 'tree', chosen: view !== undefined };
}

/** As a form's hidden fields. */
export function fieldsOf({ view, branch, chosen }: Angle): Partial<Angle> {
  return branch ? { branch } : chosen ? { view } : {};
}

export function withAngle(path: string, angle: Angle): string {
  const [field] = Object.entries(fieldsOf(angle));
  return field ? `${path}?${field.join('=')}` : path;
}

export function threadPath({ actor }: Ctx, topic: TopicRow, angle: Angle, page = 1): string {
  const path = angle.branch ? `/p/${angle.branch}/branch` : withAngle(topicLink(actor.site, topic).url, angle);
  return page > 1 ? `${path}${path.includes('?') ? '&' : '?'}page=${page}` : path;
}

/** What a form about a post needs, to lead back to it. */
export function wayBack(ctx: Ctx, postId: number): { angle: Partial<Angle>; back: string } {
  const angle = angleOf(ctx);
  return { angle: fieldsOf(angle), back: withAngle(`/p/${postId}`, angle) };
}
