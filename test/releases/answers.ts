// What a forum answers, in the form in which a release's answers are kept and compared.
import assert from 'node:assert/strict';
import { parse } from 'csv-parse/sync';
import type { Installation } from './installation.ts';
import { losses } from './losses.ts';

/** A question is "NAME PATH", asked as that member or as "guest", or else "folkmoot ARGUMENTS". */
export async function ask(forum: Installation, people, question: string) {
  const [who, ...words] = question.split(' ');
  if (who === 'folkmoot') return { csv: parse(await forum.run(words), { bom: true }) };
  const [person, [path]] = [forum.visitor(people[who]), words];
  if (person.apiToken && path.startsWith('/api/')) person.headers = { authorization: `Bearer ${person.apiToken}` };
  const page = await person.get(path);
  assert.equal(page.status, 200, question);
  const type = page.response.headers.get('content-type');
  if (type.includes('json')) return { json: JSON.parse(page.html.replaceAll(person.root, '')) };
  if (type.includes('csv')) return { csv: parse(page.html, { bom: true }) };
  return { text: page.text, phrases: page.texts('main :is(h1, h2, dt, dd, .lines)') };
}

/** What today's code answers otherwise on purpose. */
const CORRECTED = [
  // A bystander is led to an appeal, and no longer to the contact form.
  /\/me\/inbox.* was '\/contact', and is '\/notices\/\d+'$/,
  /\/me\/inbox.* was '(.*)write to the staff\.', and is '\1you can appeal\.'$/,
];

/** A mention now links by id, and an image has its size and a link to itself. The rest of a post's HTML must stay. */
function asReleased(key: string, value) {
  if (key !== 'html' || typeof value !== 'string') return value;
  return value
    .replace(/href="\/u\/~\d+">@([^<]+)/g, (_, name) => `href="/u/${encodeURIComponent(name)}">@${name}`)
    .replace(/<a class="picture" [^>]*>(<img [^>]*) width="\d+" height="\d+"([^>]*>)<\/a>/g, '$1$2');
}

/** JSON may gain fields, CSV may gain columns at its end, and a page may gain text or be laid out anew. */
export function lostFromAnswer(released, today, question: string): string[] {
  if (released.phrases)
    return released.phrases.filter((each) => !today.text?.includes(each)).map((each) => `${question} lacks "${each}"`);
  const csv = released.csv && today.csv?.map((line) => line.slice(0, released.csv[0].length));
  const json = today.json && JSON.parse(JSON.stringify(today.json), asReleased);
  return losses(released, { ...today, csv, json }, question).filter(
    (loss) => !CORRECTED.some((each) => each.test(loss)),
  );
}
