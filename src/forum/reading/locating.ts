import type { Db } from '../../db/connection.ts';
import type { TopicRow } from '../../db/rows.ts';
import type { Actor } from '../access/actor.ts';
import { placedOnPages, seesPlaceOf, seesTopic } from '../access/visibility.ts';
import { missing } from '../refusal.ts';
import type { PostInTopic } from '../store/lookup.ts';
import { loadPost, postRow } from '../store/lookup.ts';
import { narrowToBranch, pageWith } from './arrangement.ts';
import { isLong, readArrangement } from './skeletons.ts';
import type { Angle } from './thread.ts';
import { angleOn } from './thread.ts';
import { presentTopic } from './topics.ts';

/** A post that has a place in its topic for the actor. A placeholder has one, as a deleted post has for a moderator. */
export async function findPlaceOf(db: Db, actor: Actor, postId: number): Promise<PostInTopic> {
  const { post, topic } = await loadPost(db, postId);
  if (!placedOnPages(actor, topic)(post)) throw missing('post');
  return { post, topic };
}

export interface Location {
  topic: TopicRow;
  angle: Angle;
  page: number;
}

/** Where the actor finds a post: in the branch that they are reading if it is there, or else in the whole topic. */
export async function locatePost(db: Db, actor: Actor, postId: number, asked: Angle): Promise<Location> {
  const { topic } = await findPlaceOf(db, actor, postId);
  const whole = angleOn(actor.site, topic, { ...asked, branch: undefined });
  if (asked.branch) {
    const tree = await readArrangement(db, actor, topic, 'tree');
    const root = tree.spots.get(asked.branch);
    const page = root && pageWith(narrowToBranch(tree, root), postId);
    if (page) return { topic, angle: asked, page };
  }
  const page = isLong(topic) && pageWith(await readArrangement(db, actor, topic, whole.view), postId);
  return { topic, angle: whole, page: page || 1 };
}

/** The address of the post or, if the actor can no longer see it, of the nearest thing that they can. */
export async function whatRemains(db: Db, actor: Actor, postId: number): Promise<string> {
  const { post, topic } = await loadPost(db, postId);
  if (seesPlaceOf(actor, topic, post)) return `/p/${post.id}`;
  const parent = post.parent_id && (await postRow(db, post.parent_id));
  if (parent && seesPlaceOf(actor, topic, parent)) return `/p/${parent.id}`;
  const { url, category } = presentTopic(actor.site, topic);
  return seesTopic(actor, topic) ? url : category.url;
}
