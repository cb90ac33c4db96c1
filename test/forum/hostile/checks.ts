// What must hold after every step, whatever the forum accepted or refused.
import assert from 'node:assert/strict';
import { markersIn } from './choices.ts';
import type { Table } from './table.ts';

/** Search shows every published text at little cost. `everywhere` reads each topic too, and pages and feeds. */
export async function assertNoTextLeaks({ site, model, focus }: Table, everywhere: boolean) {
  const topics = everywhere ? [...model.topics.values()].filter((topic) => !topic.purged) : [focus.topic ?? []].flat();
  const threads = topics.map(({ id }) => `/api/v1/topics/${id}/posts`);
  const elsewhere = ['/api/v1/topics', '/api/v1/me/inbox', '/', '/feed.atom', `/t/${focus.topic?.id}`];
  const paths = ['/api/v1/search?q=tale', ...threads, ...(everywhere ? elsewhere : [])];

  for (const account of [{ person: site.guest() }, ...oneOfEachKind(model.present, focus)]) {
    for (const path of paths) {
      for (const marker of markersIn(await read(account.person, path))) {
        const text = model.texts.get(marker);
        const why = text ? model.whyNotFor(account, text) : 'the forum said that it refused it';
        assert.ok(!why, `${account.person.name ?? 'A guest'} reads ${marker} at ${path}, but ${why}.`);
      }
    }
  }
}

/** Accounts with the same rights read the same, so one stands for the rest: by preference the one in focus. */
function oneOfEachKind(accounts, { account: inFocus }) {
  const ordered = [...accounts, ...accounts.filter((account) => account === inFocus)];
  return new Map(ordered.map((each) => [[each.pending, each.circle, each.warden].join(), each])).values();
}

async function read(person, path: string) {
  if (!path.startsWith('/api/v1')) return (await person.request(path)).text();
  const bodies = [];
  for (let page = 1; page <= (bodies[0]?.pages ?? 1); page++) {
    const { status, body } = await person.call('GET', `${path.slice(7)}${path.includes('?') ? '&' : '?'}page=${page}`);
    assert.ok([200, 401, 404].includes(status), `${path} answered ${status}`);
    bodies.push(body);
  }
  return bodies;
}

export async function assertNoReportIsLost({ site, model }: Table) {
  const queue = await site.admin.all('/mod/queue');
  for (const { post, reporter, note, text } of model.openReports) {
    const item = queue.find(({ id }) => id === post.id);
    // Erasure takes the reporter's own words, and leaves the report.
    const isIt = (reason) => reason.reporter?.id === reporter.person.id && (reporter.erased || reason.note === note);
    // Staff are not told who reported a post of their own.
    const isAnonymous = (reason) => reason.kind === 'report' && !reason.reporter;
    assert.ok(
      item?.reasons.some((each) => isIt(each) || isAnonymous(each)),
      `The queue has lost "${note}" of post ${post.id}.`,
    );
    const shown = [item.html, item.reported, item.edit?.map((part) => part.text).join('')];
    assert.ok(markersIn(shown).includes(text.marker), `The queue does not show ${text.marker}, as in "${note}"`);
  }
}

/** Each tries one way of writing, and the next way after the next step. */
export async function assertSanctionsHold({ site, model, porch }: Table, step: number) {
  const body = 'Let me in.';
  for (const account of model.present.filter(model.isSilenced)) {
    const own = model.visiblePosts.findLast((id) => model.posts.get(id).author === account);
    const attempts = [
      ['POST', `/topics/${porch.id}/posts`, { body }],
      ['POST', '/topics', { categoryId: site.general, title: body, body }],
      ['POST', `/posts/${porch.firstPostId}/reports`, { reason: body }],
      ['PUT', `/posts/${porch.firstPostId}/like`],
      ...(own ? [['PATCH', `/posts/${own}`, { body }]] : []),
    ];
    const [method, path, input] = attempts[step % attempts.length];
    const { status } = await account.person.call(method, path, input);
    assert.equal(status, 403, `${account.person.name} may not write, but ${method} ${path} answered ${status}.`);
  }
}
