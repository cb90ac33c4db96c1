import { contributor } from '../../forum/access/policy.ts';
import { asChoice, openCategories } from '../../forum/reading/categories.ts';
import { presentTopic } from '../../forum/reading/topics.ts';
import { forbidden, found } from '../../forum/refusal.ts';
import { followingInput, setFollowing } from '../../forum/writing/following.ts';
import { startTopic, topicInput } from '../../forum/writing/posting.ts';
import { msg } from '../../text/messages/message.ts';
import { bodyOf, type Ctx, idOf, type Routes } from '../http/context.ts';
import { commit } from '../http/forms.ts';
import { withPollFields } from '../http/poll-fields.ts';
import { referrer } from '../http/redirects.ts';
import { render } from '../views/render.ts';
import { afterPosting, composer } from './composer.ts';

const FOLLOWING = {
  following: msg('follow.topicFollowed'),
  normal: msg('follow.topicNormal'),
  muted: msg('follow.topicMuted'),
};

const topicForm = withPollFields(topicInput);

export function topics(routes: Routes): void {
  composer(routes, '/new', showNewTopic, (ctx) => {
    const input = bodyOf(ctx, topicForm);
    return commit(ctx, async (trx) => {
      const { topic, post } = await startTopic(trx, ctx.actor, input);
      const posted = topic.scheduled ? msg('announcement.scheduled') : msg('newTopic.posted');
      return { ...afterPosting(ctx, post, posted), to: presentTopic(ctx.actor.site, topic).url };
    });
  });

  routes.post('/t/:id/following', (ctx) =>
    commit(ctx, async (trx) => {
      const { level } = bodyOf(ctx, followingInput);
      await setFollowing(trx, ctx.actor, idOf(ctx), level);
      return { to: referrer(ctx) ?? `/t/${idOf(ctx)}`, text: FOLLOWING[level] };
    }),
  );
}

function showNewTopic(ctx: Ctx, extra = {}): Promise<void> {
  contributor(ctx.actor);
  const categories = openCategories(ctx.actor);
  if (categories.length === 0) throw forbidden(msg('newTopic.noCategory'));
  const asked = String(ctx.query.categoryId);
  const { id, template } = categories.find((category) => String(category.id) === asked) ?? found(categories[0]);
  return render(ctx, 'forum/new-topic', {
    categories: categories.map(asChoice),
    hasTemplates: categories.some((category) => category.template),
    form: { body: template, ...ctx.query, categoryId: id },
    ...extra,
  });
}
