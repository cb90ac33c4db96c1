// What the release leaves for a later one to finish: the queue, an appeal, and an action to undo.
import { changeSettings } from './members.ts';
import { send } from './sending.ts';

export async function addWaiting({ forum, facts, cast: { quince, medlar, fennel, sorrel, chervil, clover, yarrow } }) {
  const { ids, shown } = facts;
  const topic = await fennel.startTopic(ids.garden, 'Weeds', 'What is this one?');
  facts.heldPost = { postId: (await sorrel.reply(topic, 'It is knotweed.')).id };
  await chervil.reply(topic, 'A slug ate mine.');
  const edited = await chervil.reply(topic, 'Bindweed, I think.');
  await chervil.api('PATCH', `/posts/${edited.id}`, { body: 'No, knotweed: 虎杖.' });
  facts.heldEdit = { postId: edited.id, before: 'Bindweed, I think.', after: 'No, knotweed: 虎杖.' };
  await sorrel.api('POST', `/posts/${topic.firstPostId}/reports`, { reason: 'No picture — нет фото' });
  await clover.reply(topic, 'See https://example.org/weeds');
  await changeSettings(quince, { holdNewMembers: 'always', question: 'What is dug?', answers: 'soil, earth' });
  await clover.startTopic(ids.garden, 'Hello', 'I am new here.');
  // Read past a post that waits, which leaves single posts marked as read.
  await yarrow.get(`/t/${topic.id}`);

  await send(sorrel, '/contact', { body: 'The gate sticks.' });
  await send(forum.visitor(), '/contact', { email: 'hyssop@example.org', body: 'Is a plot free?', answer: 'soil' });
  shown.push(['quince', '/mod/queue', 'The gate sticks.'], ['quince', '/mod/queue', 'hyssop@example.org']);

  const swap = await sorrel.startTopic(ids.garden, 'Seed swap', 'On Sunday.');
  await chervil.reply(swap, 'I will bring marigolds.');
  const deletion = await medlar.act('/topic-deletions', { filter: { ids: [swap.id] }, reason: 'By mistake' });
  facts.undoable = { actionId: deletion.id, topicId: swap.id, posts: 2, word: 'marigolds' };

  const post = await fennel.reply(topic, 'Salt the earth.');
  const removal = await medlar.act('/post-deletions', { filter: { ids: [post.id] }, reason: 'Bad advice' });
  const appeal = await fennel.api('POST', `/me/notices/${removal.id}/appeal`, { body: 'It was a joke. 冗談' });
  facts.appeal = { id: appeal.id, postId: post.id, text: 'Salt the earth.' };

  // The newest topic and post are purged, so that the last ids given out are higher than any row's.
  const last = await sorrel.startTopic(ids.garden, 'Purged', 'Nothing is left of this.');
  await fennel.reply(last, 'Nor of this.');
  await medlar.act('/topic-deletions', { filter: { ids: [last.id] } });
  await quince.act('/purges', { of: 'topics', ids: [last.id] });
}
