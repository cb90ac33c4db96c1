import { unsubscribeUrl } from '../../src/forum/mail/unsubscribing.ts';
import type { TestForum } from './forum.ts';

const RICH = `# A heading\n\n> A quote\n> > within a quote\n\n- a list, with \`code\` and [a link](https://example.org)\n\n${'unbroken'.repeat(20)}

\`\`\`js\n${'const wide = true; '.repeat(12)}\n\`\`\`\n\n|${' column |'.repeat(14)}\n|${'---|'.repeat(14)}\n|${' cell |'.repeat(14)}`;

/** Gives a forum one of everything, and lists who sees each kind of page and where. It can be run again for more. */
export async function populate(site: TestForum, member) {
  const { admin, general } = site;
  const other = await site.member();
  const n = other.id;
  await admin.api('POST', '/mod/words', { pattern: `held${n}`, action: 'hold' });
  const rule = await admin.api('POST', '/mod/words', { pattern: `darn${n}` });
  const notice = await admin.startTopic(await site.category(), 'The water is off', 'Until March', {
    announcement: true,
  });
  const heading = await site.category(undefined, { heading: true, description: 'Blight' });
  const plot = await site.category(undefined, { parentId: heading, template: 'What did you sow?' });
  await other.startTopic(await site.category(undefined, { parentId: plot }));
  const poll = { question: 'Which bed?', options: ['North', 'South'], named: true, closesAt: '2999-01-01' };
  const asked = await member.startTopic(await site.category(undefined, { takesAnswers: true }), 'Beds', 'Where?', {
    poll,
  });
  await other.api('PUT', `/topics/${asked.id}/vote`, { optionIds: [asked.poll.options[0].id] });
  const answer = await other.reply(asked, 'North');
  await member.api('PUT', `/posts/${answer.id}/answer`);
  await member.api('PUT', `/posts/${answer.id}/bookmark`);
  const file = await member.sendFile('beans.txt', 'Beans');
  const talk = await member.converse([other], `[beans.txt](${file.url})`);
  const message = await other.api('POST', `/conversations/${talk.id}/messages`, { body: 'Blight' });
  await member.api('POST', `/conversations/${talk.id}/participants`, { to: [admin.name] });
  await member.api('POST', `/messages/${message.id}/reports`, { reason: 'Tone' });
  const withTeam = await admin.converse([member], 'Tone', { asTeam: true });
  const topic = await other.startTopic(general, `Blight ${'x'.repeat(60)}`, RICH, { tags: ['soil', `tag${n}`] });
  const own = await member.reply(topic, 'First thoughts');
  await member.api('PATCH', `/posts/${own.id}`, { body: 'Second thoughts' });
  const removed = await other.reply(topic, `@${member.name} blight`, own.id);
  await admin.reply(topic, 'Under a placeholder', removed.id);
  await other.reply(topic, `Blight again, @${member.name}`, own.id);
  await other.reply(topic, 'And another thing', own.id);
  await other.api('PUT', `/posts/${own.id}/like`);
  await member.api('POST', `/posts/${topic.firstPostId}/reports`, { reason: 'Too wide' });
  await member.reply(topic, `held${n}`);
  await other.api('PATCH', `/posts/${topic.firstPostId}`, { body: `${RICH}\n\nheld${n}` });
  await admin.api('DELETE', `/posts/${removed.id}`, { reason: 'Off topic' });
  const deletion = await admin.act('/topic-deletions', { filter: { ids: [(await other.startTopic(general)).id] } });
  await other.api('POST', `/me/notices/${deletion.id}/appeal`, { body: 'Why?' });
  const warning = await admin.act(`/members/${member.id}/warning`, { reason: 'Tone' });
  await member.startTopic(general, 'Seed swap');
  await member.post('/contact', { body: 'The gate sticks' });
  await admin.post('/mod/pages/new', { title: `Rules ${n}`, slug: `rules${n}`, body: RICH, inFooter: true });
  const role = await admin.api('POST', '/mod/roles', { name: `Role ${n}` });
  const invitation = await admin.api('POST', '/mod/invitations', { note: 'A neighbour' });
  await admin.act('/blocks', { range: `198.51.100.${n}`, reason: 'A wave' });
  const page = await site.db('pages').first('id');
  await site.settings({ publicLog: true, rulesPageId: page.id, rulesSince: -1 });

  const paths = (text: string) => text.trim().split(/\s+/);
  const unsubscribe = new URL(unsubscribeUrl(await site.forum.site(), member, 'mail_replies')).pathname;
  return {
    guest: paths(`/ /c/${general} /t/${topic.id} /tags /tags/soil /announcements /pages/rules${n} /log /search?q=blight
      /u/${member.name} /u/${member.name}?show=replies /login /register /forgot /contact /nowhere ${unsubscribe}
      /c/${heading} /categories?q=cat /categories /top /unanswered /u/${member.name}?show=thanked /search?topic=${topic.id} /search?q=blight&topic=${topic.id}
      /t/${asked.id} /p/${asked.firstPostId}/voters /members /rules ${new URL(invitation.url).pathname}`),
    member:
      paths(`/ /unread /inbox /t/${topic.id} /t/${topic.id}?view=newest /p/${own.id}/branch /new /p/${own.id}/reply /p/${own.id}/edit
      /p/${own.id}/history /p/${own.id}/delete /p/${topic.firstPostId}/report /notices/${warning.id} /settings
      /t/${asked.id} /p/${asked.firstPostId}/close-poll /bookmarks /settings/files /settings${file.url}/delete
      /conversations /conversations/new /conversations/${talk.id} /conversations/${talk.id}/add
      /conversations/${talk.id}/leave /conversations/${withTeam.id} /messages/${message.id}/report
      /following /categories /announcements
      /settings/notifications /settings/security /settings/password /settings/email /settings/two-step /settings/data`),
    admin:
      paths(`/new?announcement=1 /t/${topic.id} /mod /mod/queue /mod/appeals /mod/topics /mod/topics?all=1 /mod/posts /mod/tags
      /mod/topics/confirm?verb=delete&all=1 /mod/topics/confirm?verb=move&ids=${topic.id} /mod/posts/confirm?ids=${own.id}
      /mod/posts/${own.id}/split /mod/posts/${own.id}/branch /mod/topics/${topic.id}/merge /mod/trash /mod/trash?of=posts
      /mod/trash/purge?all=1 /mod/log /mod/actions/${deletion.id} /mod/words?pattern=blight /mod/words/${rule.id}
      /mod/words/import /mod/members /mod/members/new /mod/members/${member.id} /mod/members/${member.id}/erase
      /mod/members/spam?ids=${other.id} /mod/roles /mod/roles/${role.id} /mod/categories /mod/categories/${general}
      /mod/categories/new /mod/categories/${plot}/move?parentId=${general}
      /mod/categories/${general}/delete /mod/announcements /mod/announcements/${notice.id} /mod/pages /mod/pages/new
      /conversations?team=on /mod/message-reports /conversations/new /mod/mail /mod/settings /mod/defences /mod/reasons /mod/invitations /mod/blocks /mod/blocks/new?range=127.0.0.1
      /mod/topics/${topic.id}/slow /mod/posts/${own.id}/lock /mod/actions/${deletion.id}/undo?memberId=${other.id}`),
  };
}
