// The texts on which a moderator judges an item of the queue.

import type { Query } from '../../db/connection.ts';
import { groupBy } from '../../db/queries.ts';
import type { PostRow, ReviewRow, RevisionRow, TopicRow, Written } from '../../db/rows.ts';
import type { Rule } from '../../text/words/rule.ts';
import type { Actor } from '../access/actor.ts';
import type { Difference } from '../reading/history.ts';
import { differences, wholeText } from '../reading/history.ts';
import { originalHtml } from '../reading/posts.ts';
import { original } from '../site/censor.ts';
import type { Site } from '../site/site.ts';
import { linesOf, type WithPoll, withPoll } from '../store/polls.ts';
import { hitsInTexts, type Passage, type PostTexts, passageOf } from '../store/rule-hits.ts';

const MOST_MATCHES = 5;

export interface Evidence {
  /** The post as it stands. */
  html: string;
  /** Its poll's question and options, if it has one. */
  poll: string[];
  /** The post as it was reported or flagged, where it has been edited since. */
  reported: { revision: number; title: string | null; html: string; poll: string[] }[];
  /** What approving its held edit would change. */
  edit: Difference[] | null;
  /** A moderator edited the post while that edit waited, and approving it would replace their text. */
  editOverwrites: boolean;
  /** The rules that these texts match now. */
  matches: (Passage & Pick<Rule, 'pattern' | 'action'>)[];
}

/** A post that was never edited has no revisions, and then the text's columns are null. */
export type ReviewWithText = ReviewRow &
  WithPoll &
  Pick<RevisionRow, 'referents'> & { number: number | null; title: Written | null; body: Written | null };

/** The first release did not record which revision was reported, so there the time has to tell. */
const REVIEWED = `coalesce(q.revision,
  (select max(number) from revisions where post_id = q.post_id and created_at <= q.created_at))`;

/** Selects reviews, as `q`, with the revision that each is about. */
export function withTexts(reviews: Query): Query {
  return withPoll(reviews, 'r')
    .joinRaw(`left join revisions r on r.post_id = q.post_id and r.number = ${REVIEWED}`)
    .select('q.*', 'r.number', 'r.title', 'r.body', 'r.referents');
}

export function evidenceOf(
  actor: Actor,
  post: PostRow & WithPoll & Pick<TopicRow, 'title'>,
  reviews: ReviewWithText[],
): Evidence {
  const current = { ...post, title: post.parent_id === null ? post.title : null };
  const texts = reviews.flatMap(({ body, number, ...review }) => (body && number ? [{ ...review, body, number }] : []));
  const edit = texts.findLast((text) => text.kind === 'edit');
  const earlier = texts.filter(
    ({ kind, number }) => (kind === 'report' || kind === 'flag') && number !== post.revision && number !== edit?.number,
  );
  const reported = [...new Map(earlier.map((text) => [text.number, text])).values()];
  return {
    html: originalHtml(actor, post),
    poll: linesOf(post.poll_wording),
    reported: reported.map(({ number, title, body, referents, poll_wording }) => ({
      revision: number,
      title: title && original(title),
      html: originalHtml(actor, { body, referents, format: post.format }),
      poll: linesOf(poll_wording),
    })),
    edit: edit ? differences(wholeText({ ...post, title: edit.title && post.title }), wholeText(edit)) : null,
    editOverwrites: edit !== undefined && post.revision > edit.number,
    matches: matchesIn(actor.site, [edit ?? current, ...reported], post.format),
  };
}

function matchesIn({ filter }: Site, texts: PostTexts[], format: PostRow['format']): Evidence['matches'] {
  const hits = texts
    .flatMap((text) => hitsInTexts(filter, text, format))
    .filter(({ rule }) => rule.action !== 'censor');
  const firstOfEachRule = [...groupBy(hits, (hit) => hit.rule).values()].flatMap((same) => same.slice(0, 1));
  return firstOfEachRule
    .slice(0, MOST_MATCHES)
    .map((hit) => ({ pattern: hit.rule.pattern, action: hit.rule.action, ...passageOf(hit) }));
}
