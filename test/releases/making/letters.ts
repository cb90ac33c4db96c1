// Letters that stay in the outbox, and the links that they hold.
import { eventually } from '../../support/client.ts';
import { account, PASSWORD } from './members.ts';
import { send } from './sending.ts';
import { GIVEN_UP } from './smtp.ts';

export async function addLetters({
  forum,
  smtp: { url, texts },
  facts,
  cast: { quince, medlar, fennel, clover, lovage },
}) {
  const restart = async (more = {}) => {
    await forum.stop();
    await forum.serve({ PORT: forum.server.env.PORT, SMTP_URL: url, ...more });
  };
  await restart();
  await send(forum.visitor(), '/register', { ...account('betony'), answer: 'soil' });
  await send(clover, '/settings/email', { email: 'trefoil@example.org', currentPassword: PASSWORD });
  await send(quince, '/mod/mail/test');
  await medlar.act(`/members/${lovage.id}/warning`, { reason: 'Mind the hose — шланг' });
  await fennel.reply({ id: facts.ids.announcement }, 'For how long? いつまで');
  // With the limits on, these also leave a count behind.
  await restart({ RATE_LIMITS: 'on' });
  for (const email of ['sorrel@example.org', GIVEN_UP]) await send(forum.visitor(), '/forgot', { email });

  facts.letters = [
    { to: 'betony@example.org', says: '/verify/' },
    { to: 'trefoil@example.org', says: '/verify/' },
    { to: 'sorrel@example.org', says: '/reset/' },
    { to: 'lovage@example.org', says: 'Mind the hose — шланг' },
    { to: 'quince@example.org', says: 'For how long? いつまで' },
    { to: 'quince@example.org', says: 'test' },
  ];
  facts.givenUp = { to: GIVEN_UP, says: '/reset/' };
  const find = ({ to, says }) => texts.find((each) => each.to === to && each.text.includes(says))?.text;
  for (const letter of [...facts.letters, facts.givenUp]) await eventually(() => find(letter), `mail to ${letter.to}`);
  facts.links.verify = { name: clover.name, path: /\/verify\/\S+/.exec(find(facts.letters[1]))[0] };
  facts.links.unsubscribe = { name: 'lovage', path: /\/unsubscribe\/\S+/.exec(find(facts.letters[3]))[0] };
  await forum.stop();
}
