import { contributor } from '../../forum/access/policy.ts';
import { withinRange } from '../../forum/paging.ts';
import { readPoll, readVoters, votersInput } from '../../forum/reading/polls.ts';
import { presentTopic } from '../../forum/reading/topics.ts';
import { conflict, forbidden, found, invalid } from '../../forum/refusal.ts';
import { findPost } from '../../forum/store/lookup.ts';
import { closePoll } from '../../forum/writing/polls.ts';
import { castVote, voteInput } from '../../forum/writing/voting.ts';
import { msg } from '../../text/messages/message.ts';
import { wayBack } from '../http/angles.ts';
import { bodyOf, type Ctx, idOf, queryOf, type Routes } from '../http/context.ts';
import { commit, form } from '../http/forms.ts';
import { outcomeOf } from '../http/redirects.ts';
import { render } from '../views/render.ts';

export function polls(routes: Routes): void {
  routes.post('/p/:id/vote', (ctx) =>
    commit(ctx, async (trx) => {
      const { withdraw } = ctx.input;
      const { optionIds } = bodyOf(ctx, voteInput);
      await castVote(trx, ctx.actor, idOf(ctx), { optionIds: withdraw ? [] : optionIds });
      // Only now, so that whoever cannot vote at all hears that instead. The refusal rolls the change back.
      if (!withdraw && optionIds.length === 0) throw invalid('optionIds', msg('poll.chooseOne'));
      return { to: wayBack(ctx, idOf(ctx)).back, text: withdraw ? msg('poll.withdrawn') : msg('poll.counted') };
    }),
  );

  routes.get('/p/:id/voters', async (ctx) => {
    const { topic, voters, ...rest } = await readVoters(ctx.db, ctx.actor, idOf(ctx), queryOf(ctx, votersInput));
    await render(ctx, 'forum/voters', {
      topic: presentTopic(ctx.actor.site, topic),
      voters: withinRange(voters),
      ...rest,
    });
  });

  form(routes, '/p/:id/close-poll', confirmClosing, (ctx) =>
    commit(ctx, async (trx) => {
      const action = await closePoll(trx, ctx.actor, idOf(ctx));
      const to = wayBack(ctx, idOf(ctx)).back;
      return action ? outcomeOf(action, to) : { to, text: msg('poll.hasClosed') };
    }),
  );
}

async function confirmClosing(ctx: Ctx): Promise<void> {
  const { db, actor } = ctx;
  contributor(actor);
  const { post, topic } = await findPost(db, actor, idOf(ctx));
  const poll = found(await readPoll(db, actor, topic, post), 'poll');
  if (!poll.mayClose) throw poll.closed ? conflict(msg('poll.hasClosed')) : forbidden();
  await render(ctx, 'forum/close-poll', { topic: presentTopic(actor.site, topic), poll, ...wayBack(ctx, post.id) });
}
