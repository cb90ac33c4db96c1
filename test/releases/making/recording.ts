// What the release answers about its forum, and what it offers to programs.
import assert from 'node:assert/strict';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { output } from '../../support/cli.ts';
import { ask } from '../answers.ts';
import { commandsOf } from '../commands.ts';
import { formsOf } from '../forms.ts';
import type { Installation } from '../installation.ts';

const as = (who: string, paths: string, prefix = '') =>
  paths
    .trim()
    .split(/\s+/)
    .map((path) => `${who} ${prefix}${path}`);

export async function recordAnswers(forum: Installation, { people, ids, undoable }) {
  const api = (who: string, paths: string) => as(who, paths, '/api/v1');
  const questions = [
    'folkmoot words export',
    ...api('guest', `/categories /topics /tags /tags/peas/topics /search /search?q=peas&order=oldest`),
    ...api('guest', `/members/fennel /topics/${ids.merged} /posts/${ids.opening}`),
    ...api('quince', `/categories /topics /mod/actions /mod/actions/${undoable.actionId} /mod/queue /mod/appeals`),
    ...api('quince', '/mod/words /mod/roles'),
    ...api('tansy', '/topics /mod/actions /mod/queue'),
    ...as('quince', '/mod/log.csv /mod/words/export'),
  ];
  for (const { id } of await forum.visitor(people.quince).all('/topics'))
    questions.push(...api('quince', `/topics/${id}/posts`));
  for (const name of Object.keys(people)) {
    const person = forum.visitor(people[name]);
    if ((await person.call('GET', '/me')).status !== 200) continue;
    questions.push(...api(name, '/me /me/inbox'), `${name} /settings/data.json`);
    for (const { url } of await person.all('/me/inbox'))
      if (url?.startsWith('/notices/')) questions.push(`${name} ${url}`);
  }

  const answers = {};
  // A list's further pages join the end of the queue.
  for (const question of questions) {
    const { text, ...answer } = await ask(forum, people, question);
    answers[question] = answer;
    const { page, pages } = answer.json ?? {};
    if (page < pages) questions.push(`${question.split('?')[0]}?page=${page + 1}`);
  }
  return answers;
}

export async function recordInterface(checkout: string, program: string[], forum: Installation, facts) {
  const visits = pagesWithForms(facts);
  return {
    openapi: (await ask(forum, {}, 'guest /api/v1/openapi.json')).json,
    routes: await routesIn(checkout),
    commands: await commandsOf(program),
    settings: await settingsIn(checkout),
    visits,
    forms: await formsOf(program, forum, facts, visits),
  };
}

/** No command or page lists the routes, so this alone comes from the release's source. */
async function routesIn(checkout: string) {
  const script = `import { routers } from './src/web/app.ts';
    import { routesOf } from '${new URL('../routes.ts', import.meta.url)}';
    console.log(JSON.stringify(routesOf(routers)));`;
  const node = [process.execPath, '--import', 'tsx', '--input-type=module', '--eval', script];
  return JSON.parse(await output(node, { cwd: checkout }));
}

/** Those that the release's manual promises. */
async function settingsIn(checkout: string) {
  const manual = await readFile(join(checkout, 'docs/configuration.md'), 'utf8');
  const names = [...manual.matchAll(/^\| `([A-Z_]+)` /gm)].map(([, name]) => name);
  assert.ok(names.includes('DATABASE_URL'), 'The table of settings has moved.');
  return names;
}

function pagesWithForms({ ids, people, links }) {
  const { topic, opening, reply, garden } = ids;
  const member = people.sorrel.id;
  return [
    ...as(
      'guest',
      `/login /register /forgot /contact /search ${Object.values(links)
        .map(({ path }) => path)
        .join(' ')}`,
    ),
    ...as('clover', '/settings/security'),
    ...as('fennel', `/settings /p/${opening}/edit`),
    ...as('lovage', `/unread /inbox /settings/two-step`),
    ...as(
      'sorrel',
      `/c/${garden} /t/${topic} /u/fennel /new /p/${reply}/reply /p/${reply}/edit /p/${reply}/history /p/${reply}/delete
      /p/${opening}/report /notices/${ids.warning} /settings/notifications /settings/password /settings/email
      /settings/two-step /settings/data`,
    ),
    ...as(
      'quince',
      `/new?announcement=1 /t/${topic} /p/${reply}/edit /mod /mod/queue /mod/appeals /mod/topics /mod/posts /mod/tags
      /mod/topics/confirm?verb=delete&all=1 /mod/topics/confirm?verb=move&ids=${topic} /mod/posts/confirm?ids=${reply}
      /mod/posts/${reply}/split /mod/posts/${reply}/branch /mod/topics/${topic}/merge /mod/topics/${topic}/merge?into=${ids.announcement} /mod/trash
      /mod/trash/purge?of=topics&all=1 /mod/log /mod/actions/${ids.warning} /mod/words?pattern=blight /mod/words/${ids.rule}
      /mod/words/import /mod/words/starter /mod/members /mod/members/new /mod/members/${member} /mod/members/${member}/erase
      /mod/members/${people.dock.id} /mod/members/${people.fennel.id} /mod/members/${people.lovage.id}
      /mod/members/spam?ids=${member} /mod/roles/new /mod/roles/${ids.role} /mod/roles/${ids.role}/delete /mod/categories
      /mod/categories/new /mod/categories/${garden} /mod/categories/${garden}/delete /mod/announcements/${ids.announcement}
      /mod/pages/new /mod/pages/${ids.page} /mod/pages/${ids.page}/delete /mod/mail /mod/settings`,
    ),
  ];
}
