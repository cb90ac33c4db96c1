// The comparisons must let additions through and nothing else, or the tests beside this one prove little.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { lostFromAnswer } from './answers.ts';
import { lostFromCommands } from './commands.ts';
import { lostFromForms } from './forms.ts';
import { Release } from './kept.ts';
import { lostFromApi } from './openapi.ts';
import { lostRoutes } from './routes.ts';

const release = new Release('format-1');

/** Each change is made to a copy of `released`, and must give the one loss beside it or, with null, none. */
function assertLosses(compare, released, cases) {
  for (const [change, expected] of cases) {
    const today = structuredClone(released);
    change(today);
    const lost = compare(released, today, 'it');
    if (expected) assert.match(lost.join('\n'), expected, String(change));
    else assert.deepEqual(lost, [], String(change));
  }
}

test('OpenAPI documents', () => {
  const post = (api) => api.components.schemas.Post;
  const rule = (api) => api.paths['/mod/words'].post.requestBody.content['application/json'].schema;
  const query = (api) => api.paths['/search'].get.parameters;
  assertLosses(lostFromApi, release.json('openapi.json.gz'), [
    [(api) => Object.assign(api.paths, { '/new': api.paths['/tags'] }), null],
    [(api) => Object.assign(post(api).properties, { mood: { type: 'string' } }), null],
    [(api) => Object.assign(rule(api).properties, { note: { type: 'string' } }), null],
    [(api) => rule(api).properties.action.enum.push('warn'), null],
    [(api) => rule(api).required.pop(), null],
    [(api) => delete api.paths['/tags'], /GET \/tags is gone/],
    [(api) => delete post(api).properties.depth, /items\[\].depth is gone/],
    [(api) => Object.assign(post(api).properties, { depth: { type: 'string' } }), /depth changed type/],
    [(api) => Object.assign(post(api).properties.html, { type: ['string', 'null'] }), /html changed type/],
    [(api) => post(api).required.shift(), /id became optional/],
    [(api) => delete rule(api).properties.match, /body.match is gone/],
    [(api) => rule(api).properties.action.enum.shift(), /action lost censor/],
    [(api) => rule(api).required.push('match'), /match became required/],
    [(api) => Object.assign(rule(api).properties.pattern, { maxLength: 5 }), /maxLength is lower/],
    [(api) => query(api).shift(), /query.q is gone/],
    [(api) => Object.assign(query(api)[0], { required: true }), /query.q became required/],
    [(api) => api.paths['/tags'].get.security.shift(), /needs a token/],
  ]);
});

test('commands', () => {
  assertLosses(lostFromCommands, release.json('interface.json').commands, [
    [(all) => Object.assign(all['folkmoot check'].flags, { '--quiet': '' }), null],
    [(all) => all['folkmoot backup'].arguments.push('[more]'), null],
    [(all) => Object.assign(all['folkmoot backup'], { arguments: ['[path]'] }), null],
    [(all) => delete all['folkmoot words check'], /words check is gone/],
    [(all) => delete all['folkmoot check'].flags['--repair'], /--repair is gone/],
    [(all) => Object.assign(all['folkmoot check'].flags, { '--repair': '<what>' }), /another kind of value/],
    [(all) => all['folkmoot backup'].arguments.push('<more>'), /none became <more>/],
    [(all) => Object.assign(all['folkmoot import mbox'], { arguments: ['<file>'] }), /became <file>/],
  ]);
});

test('forms', () => {
  assertLosses(lostFromForms, release.json('interface.json').forms, [
    [(all) => Object.assign(all['POST /login'], { remember: false }), null],
    [(all) => delete all['POST /login'], /no page has this form/],
    [(all) => delete all['POST /login'].next, /next is gone/],
    [(all) => Object.assign(all['POST /login'], { captcha: true }), /captcha became required/],
  ]);
});

test('routes', () => {
  assert.deepEqual(lostRoutes(['GET /p/:id', 'POST /p/:id'], ['GET /new', 'GET /p/:postId']), ['POST /p/:id']);
});

test('answers', () => {
  assertLosses(lostFromAnswer, { json: { items: [{ id: 1, note: null }] } }, [
    [({ json }) => Object.assign(json.items[0], { more: 1 }), null],
    [({ json }) => delete json.items[0].note, /note was null/],
    [({ json }) => Object.assign(json.items[0], { id: '1' }), /id was 1/],
    [({ json }) => json.items.push({}), /had 1 items/],
  ]);
  assertLosses(lostFromAnswer, { csv: [['id', 'kind']] }, [
    [({ csv }) => csv[0].push('more'), null],
    [({ csv }) => csv[0].reverse(), /was 'id'/],
  ]);
  assertLosses(lostFromAnswer, { phrases: ['for 3 days'] }, [
    [(page) => Object.assign(page, { text: 'Suspended for 3 days' }), null],
    [(page) => Object.assign(page, { text: 'Suspended' }), /lacks "for 3 days"/],
  ]);
});
