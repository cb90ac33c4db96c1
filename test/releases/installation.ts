import { TOTP } from 'otpauth';
import { output } from '../support/cli.ts';
import { Person } from '../support/client.ts';
import { ServerProcess } from '../support/process.ts';

/** A built `folkmoot` command on one database, whose clock starts at a given time whatever the machine's says. */
export class Installation {
  server: ServerProcess;
  #command: string[];
  #shift: number;

  constructor(
    [node, script]: string[],
    public databaseUrl: string,
    startsAt: number,
  ) {
    this.#shift = startsAt - Date.now();
    this.#command = [node, '--import', new URL(`clock.js?by=${this.#shift}`, import.meta.url).href, script];
  }

  now() {
    return Date.now() + this.#shift;
  }

  run(args: string[], input = '') {
    return output([...this.#command, ...args], { env: { DATABASE_URL: this.databaseUrl }, input });
  }

  async serve(env = {}) {
    this.server = new ServerProcess({ DATABASE_URL: this.databaseUrl, ...env }, { command: this.#command });
    await this.server.start();
  }

  stop() {
    return this.server?.stop();
  }

  /** A guest, or the holder of this session and API token. */
  visitor({ session = '', ...account } = {}) {
    const person = Object.assign(new Person(this.server.url), account);
    if (session) person.cookies.set('folkmoot', session);
    return person;
  }

  /** What an authenticator app shows at this installation's time. */
  code(secret: string) {
    return new TOTP({ secret }).generate({ timestamp: this.now() });
  }
}
