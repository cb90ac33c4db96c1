// The forum is set up, and gets members in every state that signing up or staff can give.
import { accepted, picture, send } from './sending.ts';

export const PASSWORD = 'correct horse battery ü豆';

export const account = (name: string) => ({ name, email: `${name}@example.org`, password: PASSWORD });

export async function changeSettings(admin, changes) {
  accepted(await (await admin.get('/mod/settings')).submit(/^Save/, changes, 'main'));
}

export async function addMembers({ forum, facts, cast }) {
  const equip = async (name: string, person) => {
    person.apiToken = (await send(person, '/settings/tokens', { label: 'A script' })).texts('.secret')[0];
    cast[name] = Object.assign(person, { name, id: (await person.api('GET', '/me')).id });
  };
  const enter = async (name: string, path: string, fields) => {
    const person = forum.visitor();
    await send(person, path, fields);
    await equip(name, person);
  };

  await enter('quince', await forum.server.setupLink(), { ...account('quince'), forumName: 'Allotment', sample: true });
  const { quince } = cast;
  await forum.run(
    ['user', 'create', 'medlar', '--email', 'medlar@example.org', '--role', 'moderator', '--password-stdin'],
    PASSWORD,
  );
  const created = 'fennel sorrel chervil lovage tansy nettle dock bramble thistle yarrow rue'.split(' ');
  for (const name of created) await send(quince, '/mod/members/new', account(name));
  for (const name of ['medlar', ...created]) await enter(name, '/login', { login: name, password: PASSWORD });
  cast.medlar.apiToken = (await forum.run(['token', 'create', 'medlar'])).trim();
  await enter('clover', '/register', account('clover'));

  await changeSettings(quince, {
    description: 'Огород, 菜园, حديقة',
    accent: '#336699',
    timeZone: 'Asia/Tokyo',
    registration: 'approval',
    blockedDomains: 'weeds.example',
    publicLog: true,
    logo: await picture('green'),
  });
  const applicants = {};
  for (const name of ['borage', 'burdock', 'comfrey']) {
    await send(forum.visitor(), '/register', account(name));
    const link = (await quince.get('/mod/members')).find('a', name, 'main');
    applicants[name] = Number(/\d+$/.exec(link.attr('href')));
  }
  await send(quince, '/mod/queue/registrations', { ids: applicants.borage, approve: true });
  await send(quince, '/mod/queue/registrations', { ids: applicants.burdock, reason: 'Not from here' });
  facts.shown.push(['quince', '/mod/queue', 'comfrey']);

  const bio = 'Beans 🫘, фасоль, 豆, فاصوليا, सेम';
  const profile = await send(cast.fennel, '/settings', { bio, timeZone: 'Asia/Kolkata', avatar: await picture('red') });
  facts.images.push({ path: profile.$('main img[src*="/uploads/"]').attr('src') });
  facts.images.push({ path: profile.$('img[src*="/uploads/"]').first().attr('src') });
  await send(cast.sorrel, '/settings/notifications', { mail_replies: true, mail_moderation: true });

  const enrolment = await cast.lovage.get('/settings/two-step');
  const [secret] = enrolment.texts('#key');
  const codes = accepted(await enrolment.submit('Turn on', { code: forum.code(secret), currentPassword: PASSWORD }));
  facts.twoStep = { name: 'lovage', secret, recoveryCodes: codes.texts('.secret')[0].split(' ') };
  // A sign-in that waits for its code is a session without a member.
  await send(forum.visitor(), '/login', { login: 'lovage', password: PASSWORD });

  const link = await forum.run(['user', 'reset', 'yarrow']);
  facts.links.reset = { name: 'yarrow', path: new URL(link.trim()).pathname };
}
