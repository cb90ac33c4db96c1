// Decisions that staff have made: an entry of every kind in the log.
import { send } from './sending.ts';

const reason = 'House rules — правила';

export async function addModeration(story) {
  for (const part of [onContent, onMembers, onTheForum]) await part(story);
}

async function onContent({ facts: { ids, shown }, cast: { quince, medlar, fennel, sorrel, chervil } }) {
  const start = (title: string, more = {}) => sorrel.startTopic(ids.garden, title, `About ${title}.`, more);
  const only = ({ id }) => ({ filter: { ids: [id] }, reason });

  const peas = await start('Peas', { tags: ['pea', 'old'] });
  for (const verb of ['lock', 'unlock', 'pin', 'unpin', 'pin'])
    await medlar.act('/topic-changes', { verb, ...only(peas) });
  await medlar.undo(await medlar.act('/topic-changes', { verb: 'lock', ...only(peas) }));
  await medlar.act('/topic-changes', { verb: 'move', moveTo: ids.shed, ...only(await start('Padlocks')) });
  await send(medlar, '/mod/tags', { tag: 'pea', to: 'peas' });
  await send(medlar, '/mod/tags', { tag: 'old', to: '', remove: true });
  await medlar.api('PATCH', `/posts/${peas.firstPostId}`, { title: 'Sugar peas', body: 'About sugar peas.', reason });

  const aside = await chervil.reply(peas, 'An aside on netting');
  await fennel.reply(peas, 'Use hoops', aside.id);
  await medlar.act(`/posts/${aside.id}/split`, { title: 'Netting', reason });
  ids.merged = (await start('Mangetout')).id;
  await medlar.act(`/topics/${ids.merged}/merge`, { into: peas.id, reason });

  const removed = async (body: string, answer?: string) => {
    const post = await chervil.reply(peas, body);
    if (answer) await fennel.reply(peas, answer, post.id);
    return { post, action: await medlar.act('/post-deletions', only(post)) };
  };
  const appeal = ({ action }, body: string) => chervil.api('POST', `/me/notices/${action.id}/appeal`, { body });
  await removed('Off the topic', 'Under a placeholder');
  shown.push(['quince', '/mod/trash?of=posts', 'Off the topic']);
  const purged = await removed('Gone for good', 'Under a purged post');
  await quince.act('/purges', { of: 'posts', ids: [purged.post.id] });
  await medlar.act('/restorations', { of: 'posts', ids: [(await removed('Back again')).post.id] });
  for (const grant of [true, false]) {
    const { id } = await appeal(await removed(grant ? 'A fair point' : 'A rude point'), 'Look again, please.');
    await quince.act(`/appeals/${id}/decision`, { grant, reason });
  }
  await fennel.api('DELETE', `/posts/${(await fennel.reply(peas, 'Never mind')).id}`, {});

  const leeks = await start('Leeks');
  await medlar.act('/topic-deletions', only(leeks));
  await medlar.act('/restorations', { of: 'topics', ids: [leeks.id] });
  for (const announced of [true, false]) await quince.act(`/topics/${leeks.id}/announcement`, { announced });

  await fennel.api('POST', `/posts/${leeks.firstPostId}/reports`, { reason: 'Wrong season' });
  await medlar.act('/verdicts', { verdict: 'dismiss', ids: [leeks.firstPostId] });
  await medlar.act('/verdicts', { verdict: 'approve', ids: [(await fennel.reply(leeks, 'Is it knotweed?')).id] });
}

async function onMembers({ facts, cast }) {
  const { ids, shown } = facts;
  const { quince, medlar, sorrel, nettle, dock, bramble, thistle, tansy, rue } = cast;
  const on = (member, what: string, more = {}) => medlar.act(`/members/${member.id}/${what}`, { reason, ...more });
  ids.warning = (await on(sorrel, 'warning')).id;
  await send(medlar, `/mod/members/${sorrel.id}/notes`, { body: 'Keen. 熱心' });
  shown.push(['quince', `/mod/members/${sorrel.id}`, 'Keen. 熱心']);
  await on(sorrel, 'suspension', { days: 1 });
  await on(sorrel, 'reinstatement');
  await send(nettle, '/settings', { bio: 'It stings.' });
  await send(medlar, `/mod/members/${nettle.id}/clear`, { reason });
  await on(nettle, 'suspension', { days: 3 });
  await on(dock, 'suspension');
  await quince.act(`/members/${tansy.id}/name`, { name: '菊蒿', reason });

  await bramble.startTopic(ids.garden, 'Cheap seeds', 'Buy now.');
  await thistle.reply({ id: ids.topic }, 'Cheaper seeds.');
  await medlar.act('/spam-removals', { ids: [bramble.id, thistle.id] });
  facts.suspended = { forDays: nettle.name, forGood: dock.name, forSpam: bramble.name };

  await rue.reply({ id: ids.topic }, 'Goodbye, all.');
  await send(quince, `/mod/members/${rue.id}/erase`, { confirmation: 'erase' });
  delete cast.rue;
}

async function onTheForum({ facts: { ids }, cast: { quince, sorrel } }) {
  await send(quince, `/mod/categories/${ids.garden}`, { name: 'Garden', description: 'Κήπος και περιβόλι' });
  await send(quince, `/mod/categories/${ids.shed}/shift`, { direction: 'up' });
  for (const [name, moveTo] of [['Pond', ids.garden], ['Hedge']]) {
    const { id } = await quince.api('POST', '/categories', { name });
    await sorrel.startTopic(id, `By the ${name}`, 'Frogs.');
    await send(quince, `/mod/categories/${id}/delete`, { moveTo, reason });
  }
  const rule = await quince.api('POST', '/mod/words', { pattern: 'turnip' });
  await send(quince, `/mod/words/${rule.id}`, { pattern: 'turnips' });
  await quince.api('DELETE', `/mod/words/${rule.id}`);
  await send(quince, `/mod/roles/${(await quince.api('POST', '/mod/roles', { name: 'Scarecrow' })).id}/delete`);
  await send(quince, '/mod/pages/new', { title: 'Draft', slug: 'draft', body: 'Soon.' });
  await send(quince, `/mod/pages/${ids.page + 1}/delete`);
}
