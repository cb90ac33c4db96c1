import type { Db } from '../../db/connection.ts';
import { groupBy } from '../../db/queries.ts';
import { msg } from '../../text/messages/message.ts';
import { slugOf } from '../../text/slug.ts';
import type { Actor } from '../access/actor.ts';
import { isPublic } from '../access/audience.ts';
import { admits, can } from '../access/policy.ts';
import { readableCategories, readableWithin } from '../access/visibility.ts';
import { found, invalid, missing } from '../refusal.ts';
import type { Category } from '../site/category-tree.ts';
import { fullName } from '../site/category-tree.ts';
import type { Site } from '../site/site.ts';

export interface CategoryLabel {
  id: number;
  name: string;
  /** With its parent's, where the name alone could be another category's. */
  distinctName: string;
  url: string;
  colour: number;
  private: boolean;
}

export interface CategoryView extends CategoryLabel {
  parentId: number | null;
  fullName: string;
  depth: number;
  heading: boolean;
  description: string;
  defaultView: Category['default_view'];
  template: string;
  takesAnswers: boolean;
}

export interface Totals {
  topicCount: number;
  postCount: number;
}

const sharedNamesBySite = new WeakMap<Site, Set<string>>();

function sharedNames(site: Site): Set<string> {
  const known = sharedNamesBySite.get(site);
  if (known) return known;
  const byName = groupBy(site.categories.values(), ({ name }) => name);
  const shared = new Set([...byName].flatMap(([name, same]) => (same.length > 1 ? name : [])));
  sharedNamesBySite.set(site, shared);
  return shared;
}

export function categoryLabel(site: Site, id: number): CategoryLabel {
  const category = found(site.categories.get(id), 'category');
  const { name, colour } = category;
  const parent = sharedNames(site).has(name) && category.above.at(-1);
  return {
    id,
    name,
    distinctName: parent ? `${parent.name} › ${name}` : name,
    colour,
    private: !isPublic(category),
    url: `/c/${id}/${slugOf(name)}`,
  };
}

/** The categories that it is within, the outermost first. Whoever reads it reads those. */
export function labelsAbove(site: Site, id: number): CategoryLabel[] {
  return site.categories.get(id)?.above.map((outer) => categoryLabel(site, outer.id)) ?? [];
}

export function presentCategory(site: Site, category: Category): CategoryView {
  return {
    ...categoryLabel(site, category.id),
    parentId: category.parent_id,
    fullName: fullName(category),
    depth: category.above.length,
    heading: category.heading === 1,
    description: category.description,
    defaultView: category.default_view,
    template: category.template ?? '',
    takesAnswers: category.takes_answers === 1,
  };
}

export interface Choice {
  id: number;
  name: string;
}

export function asChoice(category: Category): Choice {
  return { id: category.id, name: fullName(category) };
}

export function findCategory(actor: Actor, id: number): Category {
  const category = actor.site.categories.get(id);
  if (!category || !admits(actor, 'read', category)) throw missing('category');
  return category;
}

/** A category for topics to go into, as named in the input's `field`. */
export function findDestination(actor: Actor, field: string, id: number): Category {
  const category = findCategory(actor, id);
  if (category.heading) throw invalid(field, msg('category.isHeading', { name: category.name }));
  return category;
}

/** Where the actor can start a topic or an announcement. */
export function openCategories(actor: Actor): Category[] {
  return readableCategories(actor).filter(
    (category) => !category.heading && (admits(actor, 'start', category) || can(actor, 'announce', category.id)),
  );
}

export function totalsOf(db: Db, actor: Actor, categoryId?: number): Promise<Totals> {
  return totalsIn(db, readableWithin(actor, categoryId));
}

export async function totalsIn(db: Db, ids: number[]): Promise<Totals> {
  return db('categories')
    .whereIn('id', ids)
    .first(db.raw('coalesce(sum(topic_count), 0) as topicCount, coalesce(sum(post_count), 0) as postCount'));
}
