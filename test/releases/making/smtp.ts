import { once } from 'node:events';
import { buffer } from 'node:stream/consumers';
import PostalMime from 'postal-mime';
import { SMTPServer } from 'smtp-server';

/** Refused for good, so that the forum gives up on it. */
export const GIVEN_UP = 'dock@example.org';

/** A mail server on loopback that reads each letter and then refuses it. */
export async function refusingServer() {
  const texts = [];
  const server = new SMTPServer({
    authOptional: true,
    disableReverseLookup: true,
    disabledCommands: ['STARTTLS'],
    logger: false,
    async onData(stream, { envelope }, done) {
      const to = envelope.rcptTo[0].address;
      texts.push({ to, text: (await PostalMime.parse(await buffer(stream))).text });
      done(Object.assign(new Error('The mailbox is unavailable'), { responseCode: to === GIVEN_UP ? 550 : 451 }));
    },
  });
  const listener = server.listen(0, '127.0.0.1');
  await once(listener, 'listening');
  const close = () => new Promise((resolve) => server.close(resolve));
  return { texts, close, url: `smtp://127.0.0.1:${listener.address().port}` };
}
