import { once } from 'node:events';
import { buffer } from 'node:stream/consumers';
import { after, before } from 'node:test';
import PostalMime from 'postal-mime';
import { SMTPServer } from 'smtp-server';
import { eventually } from './client.ts';

/** A real SMTP server on loopback, for the tests of the enclosing suite. */
export function useSmtp() {
  const taken = new Set();
  const smtp = {
    url: '',
    /** Parsed by postal-mime, with the envelope's `recipients` added. */
    messages: [],
    /** While set, recipients are refused with this code. */
    refuseWith: 0,
    /** The next message to this address that no test has taken yet. */
    async next(to: string) {
      const waiting = () => smtp.messages.find((each) => !taken.has(each) && each.recipients.includes(to));
      const message = await eventually(waiting, `mail to ${to}`);
      taken.add(message);
      return message;
    },
  };
  const server = new SMTPServer({
    authOptional: true,
    disableReverseLookup: true,
    logger: false,
    closeTimeout: 200,
    onRcptTo: (_address, _session, done) =>
      done(
        smtp.refuseWith
          ? Object.assign(new Error('The mailbox is unavailable'), { responseCode: smtp.refuseWith })
          : null,
      ),
    async onData(stream, session, done) {
      const recipients = session.envelope.rcptTo.map((each) => each.address);
      smtp.messages.push({ ...(await PostalMime.parse(await buffer(stream))), recipients });
      done();
    },
  });
  before(async () => {
    const listener = server.listen(0, '127.0.0.1');
    await once(listener, 'listening');
    smtp.url = `smtp://127.0.0.1:${listener.address().port}`;
  });
  after(() => new Promise((resolve) => server.close(resolve)));
  return smtp;
}
