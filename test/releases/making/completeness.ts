import assert from 'node:assert/strict';

/** The kinds of row that a kept forum must have. Add to them when a release adds one. */
const KINDS = {
  'actions.state': 'done undone',
  'appeals.state': 'open granted denied',
  'category_roles.purpose': 'read start reply scope',
  'changes.subject': 'topics posts members memberships categories reviews taggings',
  'members.state': 'active pending declined imported erased',
  'notifications.kind': 'reply mention follow notice bystander appeal report approval',
  'posts.format': 'markdown mail',
  'posts.purged': '0 1',
  'posts.standing': 'live waiting placeholder gone',
  'reviews.kind': 'report flag hold edit contact',
  'tokens.purpose': 'api verify reset recovery',
  'topics.standing': 'live waiting scheduled gone',
  'uploads.purpose': 'post avatar logo',
  'word_rules.action': 'censor block hold flag allow',
  'word_rules.match_mode': 'exact normal loose',
};

/** A new table stops the making until the story gives it a row. */
export function assertComplete(tables) {
  const missing = tables.filter(({ rows }) => rows.length === 0).map(({ name }) => name);
  for (const [place, kinds] of Object.entries(KINDS)) {
    const [table, column] = place.split('.');
    const found = tables.find(({ name }) => name === table).rows.map((row) => String(row[column]));
    missing.push(...kinds.split(' ').flatMap((kind) => (found.includes(kind) ? [] : `${place} = ${kind}`)));
  }
  assert.deepEqual(missing, [], `The story writes no row for: ${missing.join(', ')}`);
}
