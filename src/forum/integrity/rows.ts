// What can be judged one row at a time: likes, members' keys, and references to other rows.

import { byId } from '../../db/batches.ts';
import { type Db, type Query, transact } from '../../db/connection.ts';
import { isDuplicate } from '../../db/errors.ts';
import { count } from '../../db/queries.ts';
import type { MemberRow, PostRow } from '../../db/rows.ts';
import { dataTables, type ForeignKey, foreignKeysOf } from '../../db/schema.ts';
import { counted } from '../../text/counted.ts';
import { COUNTED_LIKES, recountLikes } from '../store/likes.ts';
import { keyOfEmail, keyOfName } from '../store/members.ts';
import { differences, type Finding } from './finding.ts';

const EXAMPLES = 5;

export async function* checkLikes(db: Db): AsyncGenerator<Finding> {
  const miscounted = db('posts')
    .whereRaw(`like_count <> ${COUNTED_LIKES}`)
    .select('id', 'topic_id', 'like_count', db.raw(`${COUNTED_LIKES} as likes`));
  for await (const posts of byId<PostRow & { likes: number }>(miscounted)) {
    for (const post of posts) {
      yield {
        problems: differences(`Post ${post.id}`, post, { like_count: post.likes }),
        mend: (live) => transact(live, (trx) => recountLikes(trx, [post.id])),
      };
    }
  }
}

export async function* checkMembers(db: Db): AsyncGenerator<Finding> {
  for await (const members of byId<MemberRow>(db('members'))) {
    for (const member of members) {
      const problems = differences(`Member ${member.id}`, member, keysOf(member));
      if (problems.length > 0) yield { problems, mend: (live) => rekey(live, member) };
    }
  }
}

function keysOf({ id, state, name, email }: MemberRow): Pick<MemberRow, 'name_key' | 'email_key'> {
  return {
    name_key: state === 'erased' ? `~${id}` : keyOfName(name),
    email_key: email === null ? null : keyOfEmail(email),
  };
}

async function rekey(db: Db, member: MemberRow): Promise<void> {
  const { id, state, name, email } = member;
  for (const [column, key] of Object.entries(keysOf(member))) {
    try {
      await transact(db, async (trx) => trx('members').where({ id, state, name, email }).update(column, key));
    } catch (error) {
      // Another member has that name or address. Which of them gives way is for an admin to say.
      if (!isDuplicate(error)) throw error;
    }
  }
}

/** A reference that the schema cannot declare, since undoing and purging would trip over it. */
const UNDECLARED: Record<string, ForeignKey[]> = {
  categories: [{ column: 'parent_id', parent: 'categories', target: 'id' }],
  topics: [{ column: 'merged_into', parent: 'topics', target: 'id' }],
};

export async function* checkReferences(db: Db): AsyncGenerator<Finding> {
  for (const { name, key } of await dataTables(db)) {
    for (const reference of [...(await foreignKeysOf(db, name)), ...(UNDECLARED[name] ?? [])]) {
      const { column, parent } = reference;
      const rows = dangling(db, name, reference);
      const examples: Record<string, unknown>[] = await rows
        .clone()
        .select([...key, column])
        .limit(EXAMPLES);
      if (examples.length === 0) continue;
      const problems = examples.map((row) => {
        const identity = key.map((part) => `${part} ${row[part]}`).join(', ');
        return `The row of ${name} with ${identity} has ${column} ${row[column]}; expected one of ${parent}.`;
      });
      const more = (await count(rows)) - examples.length;
      if (more > 0) problems.push(`The same goes for ${counted(more, 'more row')} of ${name}.`);
      yield { problems };
    }
  }
}

function dangling(db: Db, table: string, { column, parent, target }: ForeignKey): Query {
  return db(`${table} as child`)
    .whereNotNull(column)
    .whereNotExists(db(`${parent} as parent`).where(`parent.${target}`, db.ref(`child.${column}`)));
}
