import type { Trx } from '../../db/connection.ts';
import { count } from '../../db/queries.ts';
import type { ActionRow } from '../../db/rows.ts';
import type { Language } from '../../text/messages/language.ts';
import { type Message, msg } from '../../text/messages/message.ts';
import { wordAll } from '../../text/messages/word-all.ts';
import type { Actor } from '../access/actor.ts';
import { authorize } from '../access/policy.ts';
import { conflict } from '../refusal.ts';
import { type Site, storeSettings } from '../site/site.ts';
import { startTopic, topicInput } from '../writing/posting.ts';
import { reply, screenReply } from '../writing/replying.ts';
import { categoryInput, createCategory } from './categories.ts';
import { removeCategory } from './category-removal.ts';

type Branch = [body: Message, ...replies: Branch[]];

const TOUR: { title: Message; tags?: Message; summary?: Message; posts: Branch }[] = [
  {
    title: msg('sample.writing.title'),
    tags: msg('sample.writing.tags'),
    posts: [msg('sample.writing.body'), [msg('sample.writing.pictures')]],
  },
  {
    title: msg('sample.moderation.title'),
    tags: msg('sample.moderation.tags'),
    posts: [msg('sample.moderation.body'), [msg('sample.moderation.turnips'), [msg('sample.moderation.removal')]]],
  },
  {
    title: msg('sample.tree.title'),
    tags: msg('sample.tree.tags'),
    posts: [
      msg('sample.tree.body'),
      [msg('sample.tree.first'), [msg('sample.tree.second'), [msg('sample.tree.third')]], [msg('sample.tree.sibling')]],
      [msg('sample.tree.views')],
    ],
  },
  {
    title: msg('sample.welcome.title'),
    summary: msg('sample.welcome.summary'),
    posts: [msg('sample.welcome.body')],
  },
];

const CATEGORY = { name: msg('sample.category'), description: msg('sample.categoryDescription') };

export async function addSample(trx: Trx, language: Language, asAdmin: () => Promise<Actor>): Promise<void> {
  const categoryId = await createCategory(trx, await asAdmin(), categoryInput.parse(wordAll(language, CATEGORY)));
  await storeSettings(trx, { sampleCategoryId: categoryId });
  const admin = await asAdmin();
  const answer = async (parentId: number, branches: Branch[]): Promise<void> => {
    for (const [body, ...replies] of branches)
      await answer(
        (await reply(trx, admin, parentId, screenReply(admin, { body: language.word(body) }))).post.id,
        replies,
      );
  };
  for (const {
    posts: [body, ...replies],
    ...topic
  } of TOUR) {
    const { post } = await startTopic(
      trx,
      admin,
      topicInput.parse(
        wordAll(language, { ...topic, categoryId, body, follow: false, announcement: 'summary' in topic }),
      ),
    );
    await answer(post.id, replies);
  }
}

export function sampleCategoryOf(site: Site): number | null {
  const id = site.settings.sampleCategoryId;
  return id && site.categories.get(id)?.removal_id === null ? id : null;
}

export async function removeSample(trx: Trx, actor: Actor): Promise<ActionRow> {
  authorize(actor, 'categories');
  const id = sampleCategoryOf(actor.site);
  if (!id) throw conflict(msg('sample.none'));
  if ((await count(trx('topics').where({ category_id: id }))) > TOUR.length) {
    throw conflict(msg('sample.inUse'));
  }
  return removeCategory(trx, actor, id, { moveTo: undefined, reason: actor.site.language.word(msg('reason.sample')) });
}
