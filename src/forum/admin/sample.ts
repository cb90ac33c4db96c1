import type { Trx } from '../../db/connection.ts';
import { count } from '../../db/queries.ts';
import type { ActionRow } from '../../db/rows.ts';
import type { Actor } from '../access/actor.ts';
import { authorize } from '../access/policy.ts';
import { conflict } from '../refusal.ts';
import { type Site, storeSettings } from '../site/site.ts';
import { startTopic, topicInput } from '../writing/posting.ts';
import { prepareReply, reply } from '../writing/replying.ts';
import { categoryInput, createCategory } from './categories.ts';
import { removeCategory } from './category-removal.ts';

type Branch = [body: string, ...replies: Branch[]];

const TOUR: { title: string; tags?: string; summary?: string; posts: Branch }[] = [
  {
    title: 'What you can write in a post',
    tags: 'writing',
    posts: [
      'Posts are Markdown, and line breaks stay\nwhere you put them.\n\n**Bold**, *italic*, `code` and [links](https://commonmark.org/help/) work as you would expect.\n\n> A line that starts with `>` is a quotation.\n\n| Type | To get |\n| --- | --- |\n| `@` and a name | A mention, which notifies that member |\n| Three backticks | A block of code |\n\nHTML such as <b>this</b> shows as typed.',
      ['Pictures can be attached, pasted or dropped. They are scaled down, and lose their location data on the way.'],
    ],
  },
  {
    title: 'Moderate something, then take it back',
    tags: 'moderation',
    posts: [
      'Everything in this category is safe to practise on.\n\n1. Open **Console → Banned words** and try the rule `turnip*`. You see what it would hit before you add it.\n2. Delete this topic, then press **Undo**.\n3. Look at the **Log**, where both are recorded.',
      [
        'Turnips are the finest of all vegetables, and a turnip a day is hardly enough.',
        ['Remove the rule again and the words come back, because posts are stored as they were written.'],
      ],
    ],
  },
  {
    title: 'How replies form a tree',
    tags: 'writing, threads',
    posts: [
      'Every post can be answered, and each answer hangs beneath the post that it is about. Several conversations can share a topic without getting tangled.',
      [
        'This is a reply to the opening post. The rail on its left leads down past everything that answers it.',
        [
          'This one answers the reply above, so it sits one step in.',
          [
            'And so on, as deep as the talk goes. When the text would get narrow, the steps stop and each post names the one that it answers.',
          ],
        ],
        ['A second answer to the first reply. Press **Collapse** there to fold the whole branch away.'],
      ],
      ['Prefer a plain list? Choose **Oldest** or **Newest** above the replies.'],
    ],
  },
  {
    title: 'Welcome to your new forum',
    summary: 'A short tour is waiting in the category “Tour”.',
    posts: [
      'This is an announcement: it stands above every listing until it is taken down.\n\nWhen you have looked around, open the **Console** and press **Remove sample content**. The category “Tour” goes, with everything in it.',
    ],
  },
];

export async function addSample(trx: Trx, asAdmin: () => Promise<Actor>): Promise<void> {
  const categoryId = await createCategory(
    trx,
    await asAdmin(),
    categoryInput.parse({ name: 'Tour', description: 'Sample topics that show how the forum works' }),
  );
  await storeSettings(trx, { sampleCategoryId: categoryId });
  const admin = await asAdmin();
  const answer = async (parentId: number, branches: Branch[]): Promise<void> => {
    for (const [body, ...replies] of branches)
      await answer((await reply(trx, admin, parentId, prepareReply(admin, { body }))).post.id, replies);
  };
  for (const {
    posts: [body, ...replies],
    ...topic
  } of TOUR) {
    const { post } = await startTopic(
      trx,
      admin,
      topicInput.parse({ ...topic, categoryId, body, announcement: 'summary' in topic }),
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
  if (!id) throw conflict('There is no sample content to remove.');
  if ((await count(trx('topics').where({ category_id: id }))) > TOUR.length) {
    throw conflict(
      'The sample category now holds other topics too. Delete it under Categories, where you can move them.',
    );
  }
  return removeCategory(trx, actor, id, { moveTo: undefined, reason: 'Sample content' });
}
