import type { Config } from '../../../config/environment.ts';
import type { Db, Trx } from '../../db/connection.ts';
import { groupBy } from '../../db/queries.ts';
import type {
  AddressBlockRow,
  CategoryRow,
  MembershipRow,
  PageRow,
  RoleRow,
  SiteRow,
  WordRuleRow,
} from '../../db/rows.ts';
import type { Language } from '../../text/messages/language.ts';
import type { AddressRange } from '../../text/network.ts';
import { parseRange } from '../../text/network.ts';
import { compileFilter, type WordFilter } from '../../text/words/filter.ts';
import type { Rule } from '../../text/words/rule.ts';
import type { Category, CategoryTree } from './category-tree.ts';
import { nest } from './category-tree.ts';
import type { Listener } from './events.ts';
import { isPermission, type Permission, RIGHTS, type Right } from './permissions.ts';
import { type Settings, storedSettings } from './settings.ts';

export interface Role {
  id: number;
  name: string;
  builtin: RoleRow['builtin'];
  permissions: Permission[];
  /** The categories that its permissions are limited to, with all that is within them. Null for no limit. */
  scope: number[] | null;
}

/** What a process is given when it opens the forum, and keeps until it ends. */
export interface Installation {
  config: Config;
  /** The forum's own. It words what the forum writes where people otherwise do, such as a reason or a title. */
  language: Language;
  listeners: Listener[];
}

/** All that is small, read on every request and seldom changed. Each process has a copy of the stored version. */
export interface Site extends Installation {
  version: number;
  rulesVersion: number;
  secret: string;
  setupToken: string | null;
  settings: Settings;
  roles: Role[];
  rolesByMember: Map<number, Role[]>;
  /** Deleted ones included. */
  categories: CategoryTree;
  footerPages: Pick<PageRow, 'slug' | 'title'>[];
  blocks: { range: AddressRange; until: number }[];
  rules: Rule[];
  filter: WordFilter;
}

export async function loadSite(db: Db, { config, language, listeners }: Installation, previous?: Site): Promise<Site> {
  // Read first: a change that lands during the other reads then only causes one more load.
  const row: SiteRow = await db('site').first();
  const links: { category_id: number; role_id: number; purpose: string }[] = await db('category_roles');
  const memberships: MembershipRow[] = await db('memberships').where({ active: 1 });
  const roleRows: RoleRow[] = await db('roles').orderBy('id');
  const categoryRows: CategoryRow[] = await db('categories');

  const blockRows: AddressBlockRow[] = await db('address_blocks').where({ active: 1 });

  const roles = roleRows.map(({ limited, permissions, ...role }) => ({
    ...role,
    permissions: permissions.split(' ').filter(isPermission),
    scope: limited
      ? links.filter((link) => link.role_id === role.id && link.purpose === 'scope').map((link) => link.category_id)
      : null,
  }));
  const linksOf = groupBy(links, (link) => link.category_id);
  const admitted = (id: number, right: Right): number[] =>
    (linksOf.get(id) ?? []).filter((link) => link.purpose === right).map((link) => link.role_id);
  const categories = categoryRows.map(({ topic_count, post_count, ...category }) => ({
    ...category,
    admitted: Object.fromEntries(RIGHTS.map((right) => [right, admitted(category.id, right)])) as Category['admitted'],
  }));
  const rolesByMember = new Map<number, Role[]>();
  for (const [memberId, own] of groupBy(memberships, (membership) => membership.member_id)) {
    rolesByMember.set(
      memberId,
      roles.filter((role) => own.some((membership) => membership.role_id === role.id)),
    );
  }
  const { rules, filter } = previous?.rulesVersion === row.rules_version ? previous : await loadRules(db);

  return {
    config,
    language,
    listeners,
    version: row.version,
    rulesVersion: row.rules_version,
    secret: row.secret,
    setupToken: row.setup_token,
    settings: storedSettings.parse(JSON.parse(row.settings)),
    roles,
    rolesByMember,
    categories: nest(categories),
    footerPages: await db('pages').where({ in_footer: 1 }).orderBy('id').select('slug', 'title'),
    blocks: blockRows.flatMap(({ cidr, ends_at }) => {
      const range = parseRange(cidr);
      return range ? { range, until: ends_at ?? Infinity } : [];
    }),
    rules,
    filter,
  };
}

export function ruleOf({ pattern, action, match_mode, replacement }: WordRuleRow): Rule {
  return { pattern, action, match: match_mode, replacement };
}

async function loadRules(db: Db): Promise<Pick<Site, 'rules' | 'filter'>> {
  const rules = (await db<WordRuleRow>('word_rules').orderBy('id')).map(ruleOf);
  return { rules, filter: compileFilter(rules) };
}

/** Makes every process reload its `Site` and drop its cached pages, from its next request on. */
export async function touchSite(trx: Trx, also?: 'rules'): Promise<void> {
  await trx('site').increment(also ? { version: 1, rules_version: 1 } : { version: 1 });
}

/** Staff actions take turns on this row, so each sees the whole effect of the one before it. */
export async function lockSite(trx: Trx): Promise<SiteRow> {
  // An update and not SELECT FOR UPDATE: a cluster's nodes learn of each other's writes, but not of each other's locks.
  await trx('site').where({ id: 1 }).increment('turn');
  return trx('site').first();
}

export async function storeSettings(trx: Trx, changes: Partial<Settings>): Promise<void> {
  const { settings } = await lockSite(trx);
  await trx('site').update({ settings: JSON.stringify({ ...JSON.parse(settings), ...changes }) });
  await touchSite(trx);
}

export function absoluteUrl({ config }: Site, path: string): string {
  return config.address.origin + config.address.base + path;
}
