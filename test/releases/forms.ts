// The fields of the forms that pages offer, by where each is sent, so that a form may move to another of the pages.
import assert from 'node:assert/strict';
import { freshSqlite } from '../support/database.ts';
import type { Page } from '../support/visitor.ts';
import { Installation } from './installation.ts';

/** `visits` are "NAME PATH". Each field has whether it must be filled in. */
export async function formsOf(program: string[], forum: Installation, facts, visits: string[]) {
  const pages = [await setupPage(program)];
  pages.push(await forum.visitor().post('/login', { login: facts.twoStep.name, password: facts.password }));
  for (const visit of visits) {
    const [who, path] = visit.split(' ');
    const page = await forum.visitor(facts.people[who]).get(path);
    assert.equal(page.status, 200, visit);
    pages.push(page);
  }
  const forms = {};
  for (const [target, name, required] of pages.flatMap(fieldsOn)) {
    forms[target] ??= {};
    forms[target][name] = required && forms[target][name] !== false;
  }
  return forms;
}

/** Only a forum that has not been set up shows it. */
async function setupPage(program: string[]) {
  const { url, drop } = await freshSqlite();
  const bare = new Installation(program, url, Date.now());
  try {
    await bare.serve();
    return await bare.visitor().get(await bare.server.setupLink());
  } finally {
    await bare.stop();
    await drop();
  }
}

function fieldsOn({ $, url }: Page) {
  return [...$('form')].flatMap((form) => {
    const { id, action = '', method = 'get' } = form.attribs;
    const controls = [...$(form).find('input, textarea, select, button'), ...(id ? $(`[form="${id}"]`) : [])];
    const buttons = controls.filter(({ name }) => name === 'button');
    const actions = buttons.length > 0 ? buttons.map(({ attribs }) => attribs.formaction ?? action) : [action];
    return actions.flatMap((each) => {
      const path = new URL(each, url).pathname.replace(/\/(\d+|[\w.-]{30,})(?=\/|$)/g, '/*');
      return controls
        .filter(({ attribs }) => attribs.name)
        .map(({ attribs }) => [`${method.toUpperCase()} ${path}`, attribs.name, 'required' in attribs]);
    });
  });
}

export function lostFromForms(released, today): string[] {
  return Object.entries(released).flatMap(([target, was]) => {
    const is = today[target];
    if (!is) return [`${target}: no page has this form`];
    const gone = Object.keys(was).filter((name) => !(name in is));
    const required = Object.keys(is).filter((name) => is[name] && !was[name]);
    return [
      ...gone.map((name) => `${target}: ${name} is gone`),
      ...required.map((name) => `${target}: ${name} became required`),
    ];
  });
}
