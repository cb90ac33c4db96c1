import type { Trx } from '../../db/connection.ts';
import { type PollView, pollOfPost, pollPostOf, readVoters, votersInput } from '../../forum/reading/polls.ts';
import { found } from '../../forum/refusal.ts';
import { closePoll } from '../../forum/writing/polls.ts';
import { castVote, voteInput } from '../../forum/writing/voting.ts';
import { type Ctx, idOf } from '../http/context.ts';
import { type Endpoint, read, write } from './endpoint.ts';
import * as shapes from './shapes.ts';

/** Runs a command on the poll of the topic's opening post, and answers with that poll. */
async function onPoll(trx: Trx, ctx: Ctx, command: (postId: number) => Promise<unknown>): Promise<PollView> {
  const postId = await pollPostOf(trx, idOf(ctx));
  await command(postId);
  return found(await pollOfPost(trx, ctx.actor, postId), 'poll');
}

export const polls: Endpoint[] = [
  write(
    'put',
    '/topics/:id/vote',
    { summary: 'Vote in a topic’s poll', input: voteInput, output: shapes.poll },
    (trx, ctx, input) => onPoll(trx, ctx, (postId) => castVote(trx, ctx.actor, postId, input)),
  ),

  write('post', '/topics/:id/poll-closing', { summary: 'Close a topic’s poll', output: shapes.poll }, (trx, ctx) =>
    onPoll(trx, ctx, (postId) => closePoll(trx, ctx.actor, postId)),
  ),

  read(
    '/topics/:id/voters',
    {
      summary: 'List who chose an option, in a poll that names its voters',
      input: votersInput,
      output: shapes.list(shapes.author),
    },
    async (ctx, input) => (await readVoters(ctx.db, ctx.actor, await pollPostOf(ctx.db, idOf(ctx)), input)).voters,
  ),
];
