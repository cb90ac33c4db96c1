import assert from 'node:assert/strict';
import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdir, readFile } from 'node:fs/promises';
import { environment, FOLKMOOT } from './cli.ts';
import { eventually } from './client.ts';
import { freePort } from './ports.ts';

/** `folkmoot serve` as an operator runs it. It can be stopped, and started again on the same port. */
export class ServerProcess {
  url: string;
  /** Of every start so far. */
  stdout = '';
  stderr = '';
  #child: ChildProcess;
  #closed: Promise<unknown[]>;
  #running = false;

  constructor(
    public env: Record<string, string>,
    private options: { args?: string[]; command?: string[]; cwd?: string } = {},
  ) {}

  get pid() {
    return this.#child.pid;
  }

  get log() {
    return this.stdout
      .split('\n')
      .slice(0, -1)
      .map((line) => JSON.parse(line));
  }

  async start() {
    const { args = [], command: [program, ...before] = FOLKMOOT, cwd } = this.options;
    this.env = { RATE_LIMITS: 'off', PORT: this.env.PORT ?? String(await freePort()), ...this.env };
    this.url = `http://127.0.0.1:${this.env.PORT}`;
    const from = this.stdout.length;
    // In a group of its own, so that its workers, or npx and its shell, can be signalled with it.
    this.#child = spawn(program, [...before, 'serve', ...args], { env: environment(this.env), cwd, detached: true });
    this.#running = true;
    for (const name of ['stdout', 'stderr'])
      this.#child[name].setEncoding('utf8').on('data', (text) => {
        this[name] += text;
      });
    const abandon = () => this.#signalGroup('SIGKILL');
    process.once('exit', abandon);
    this.#closed = once(this.#child, 'close').finally(() => {
      this.#running = false;
      process.off('exit', abandon);
    });
    await eventually(() => {
      assert.ok(this.#running, `The server did not start:\n${this.stderr}`);
      return this.stdout.includes('Folkmoot is serving', from);
    }, 'the server to start');
    return this;
  }

  /** Signals the whole group, as systemd does, and gives the exit code. */
  stop(signal: NodeJS.Signals = 'SIGTERM') {
    if (this.#running) this.#signalGroup(signal);
    return this.ended();
  }

  async ended() {
    return (await this.#closed)?.[0];
  }

  setupLink() {
    return eventually(() => /\S+\/setup\/\S+(?=\n)/.exec(this.stderr)?.[0], 'the setup link');
  }

  #signalGroup(signal: NodeJS.Signals) {
    try {
      process.kill(-this.pid, signal);
    } catch (error) {
      if (error.code !== 'ESRCH') throw error;
    }
  }
}

/** SIGSTOP reaches a process's threads one by one, and until the last has stopped it may still answer. */
export function freeze(pid: number) {
  process.kill(pid, 'SIGSTOP');
  const isStopped = (thread: string) =>
    readFile(`/proc/${pid}/task/${thread}/status`, 'utf8').then(
      (status) => /^State:\s+T/m.test(status),
      () => true,
    );
  const allStopped = async () =>
    (await Promise.all((await readdir(`/proc/${pid}/task`)).map(isStopped))).every(Boolean);
  return eventually(allStopped, 'every thread to stop');
}

// An interrupt from the terminal does not reach other groups, and would skip the exit handlers that end them.
for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => process.exit(1));
