import { transact } from '../db/connection.ts';
import { actorOf } from '../forum/access/actor.ts';
import { createApiToken } from '../forum/accounts/tokens.ts';
import { withForum } from './session.ts';
import { accountNamed } from './user.ts';

export function create(name: string): Promise<void> {
  return withForum(async (forum) => {
    const actor = actorOf(await forum.site(), await accountNamed(forum, name));
    console.log(await transact(forum.db, (trx) => createApiToken(trx, actor, { label: 'Command line' })));
  });
}
