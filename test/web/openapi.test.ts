import assert from 'node:assert/strict';
import { before, describe, it } from 'node:test';
import { Ajv2020 } from 'ajv/dist/2020.js';
import { apiCases } from '../security/routes/api-table.ts';
import * as props from '../security/routes/props.ts';
import { type Case, send, titleOf, useStage } from '../security/routes/stage.ts';
import { useForum } from '../support/forum.ts';

const pathOf = ({ pattern }: Case) => pattern.replace('/api/v1', '').replace(/:(\w+)/g, '{$1}');

describe('the OpenAPI document', () => {
  const forum = useForum();
  const stage = useStage(forum);
  const formats = { 'date-time': (text) => !Number.isNaN(Date.parse(text)), date: /^\d{4}-\d\d-\d\d$/ };
  const ajv = new Ajv2020({ formats, keywords: ['components'], allErrors: true });
  const exercised = new Set();
  let document: { paths: object; components: object };

  before(async () => {
    document = await forum.guest().api('GET', '/openapi.json');
    // An empty list would fit any schema.
    const {
      heldPost,
      appeal,
      tag,
      privateTopic,
      applicant,
      invitation,
      block,
      ownFile,
      ownConversation,
      reportedMessage,
    } = props;
    for (const prop of [heldPost, appeal, tag, privateTopic, applicant, invitation, block])
      await prop(stage, stage.author);
    const admin = await stage.cast('admin');
    for (const prop of [ownFile, ownConversation, reportedMessage]) await prop(stage, admin);
    await admin.api('PUT', `/posts/${await props.post(stage, admin)}/bookmark`);
    await stage.author.reply(await (await stage.cast('admin')).startTopic(forum.general));
  });

  const operationOf = (each: Case) => document.paths[pathOf(each)][each.method.toLowerCase()];

  function assertFits(value, schema) {
    const fits = ajv.compile({ ...schema, components: document.components });
    assert.ok(fits(value), ajv.errorsText(fits.errors));
  }

  function assertDocumented(response, documented) {
    const type = response.headers.get('content-type').split(';')[0];
    if (documented?.content['*/*']) return {};
    assert.ok(documented?.content[type], `${response.status} as ${type} is not documented: ${response.text}`);
    const body = JSON.parse(response.text);
    assertFits(body, documented.content[type].schema);
    return body;
  }

  function assertProblem(response, operation, status: number) {
    assert.equal(response.status, status);
    assert.equal(assertDocumented(response, operation.responses.default).status, status);
  }

  const cases = apiCases.filter((each) => each.allowed.includes('admin') && pathOf(each) !== '/openapi.json');

  for (const each of cases) {
    it(`describes ${titleOf(each)}`, async () => {
      const [admin, operation] = [await stage.cast('admin'), operationOf(each)];
      const request = await stage.prepare(each, admin);
      const json = operation.requestBody?.content['application/json'];
      if (json) assertFits(request.fields, json.schema);

      const asGuest = await send(forum.guest(), request);
      const needsToken = operation.security.every((way) => way.token);
      if (needsToken) assertProblem(asGuest, operation, 401);
      else assert.notEqual(asGuest.status, 401);

      const response = await send(admin, request);
      const body = assertDocumented(response, operation.responses[response.status]);
      assert.notDeepEqual(body.items, []);
      exercised.add(operation.operationId);
    });
  }

  it('has no operation that was not exercised', () => {
    const ids = Object.values(document.paths).flatMap((path) => Object.values(path).map((each) => each.operationId));
    assert.deepEqual(ids.toSorted(), [...exercised].sort());
  });

  it('describes each kind of refusal as problem details', async () => {
    const member = await stage.cast('member');
    const { firstPostId } = await member.startTopic(forum.general);
    const edit = (id: number, body: string) =>
      send(member, { method: 'PATCH', path: `/api/v1/posts/${id}`, fields: {} }, { body });
    const refusals = {
      400: await edit(firstPostId, '{'),
      403: await edit(await props.post(stage, member), '{"body": "Mine now."}'),
      404: await edit(999_999, '{"body": "Hello?"}'),
      409: await edit(firstPostId, '{"body": "Too late.", "revision": 7}'),
      422: await edit(firstPostId, '{"body": 7}'),
    };
    for (const [status, response] of Object.entries(refusals))
      assertProblem(response, document.paths['/posts/{id}'].patch, Number(status));
    assert.deepEqual(JSON.parse(refusals[422].text).errors, [{ field: 'body', message: 'The text must be text.' }]);
  });
});
