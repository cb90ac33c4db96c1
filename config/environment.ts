export type DatabaseConfig = { dialect: 'sqlite'; filename: string } | { dialect: 'mysql'; url: string; place: string };

/** Where visitors reach the forum. `base` is the sub-path: empty, or such as `/forum`. */
export interface Address {
  origin: string;
  base: string;
}

export interface Config {
  database: DatabaseConfig;
  host: string;
  port: number;
  address: Address;
  /** Whether the operator gave PUBLIC_URL, or it was derived from HOST and PORT. */
  addressGiven: boolean;
  proxies: number;
  smtpUrl: string | null;
  mailFrom: string | null;
  /** Where uploads are kept, if not in the database. */
  filesDir: string | null;
  rateLimits: boolean;
  logLevel: string;
}

/** A failure that the operator can mend. Its message says how, so it is printed without a stack. */
export class OperatorError extends Error {}

type Environment = Record<string, string | undefined>;

export function readConfig(env: Environment = process.env): Config {
  const setting = (name: string): string | undefined => env[name]?.trim() || undefined;
  const host = setting('HOST') ?? '127.0.0.1';
  const port = wholeNumber('PORT', setting('PORT') ?? '3000', 1, 65535);
  const publicUrl = setting('PUBLIC_URL');
  return {
    database: database(setting('DATABASE_URL') ?? 'sqlite:data/folkmoot.db'),
    host,
    port,
    address: publicUrl ? publicAddress(publicUrl) : localAddress(host, port),
    addressGiven: publicUrl !== undefined,
    proxies: wholeNumber('TRUST_PROXY', setting('TRUST_PROXY') ?? '0', 0, 10),
    smtpUrl: smtpUrl(setting('SMTP_URL')),
    mailFrom: setting('MAIL_FROM') ?? null,
    filesDir: setting('FILES_DIR') ?? null,
    rateLimits: oneOf('RATE_LIMITS', setting('RATE_LIMITS') ?? 'on', ['on', 'off']) === 'on',
    logLevel: oneOf('LOG_LEVEL', setting('LOG_LEVEL') ?? 'info', ['debug', 'info', 'warn', 'error', 'silent']),
  };
}

function database(value: string): DatabaseConfig {
  const filename = /^sqlite:(?:\/\/)?(.+)$/i.exec(value)?.[1];
  if (filename) return { dialect: 'sqlite', filename };
  const url = urlOf(value.replace(/^mariadb:/i, 'mysql:'), ['mysql:']);
  if (url && url.pathname.length > 1) return { dialect: 'mysql', url: url.href, place: url.host + url.pathname };
  throw new OperatorError(
    'Set DATABASE_URL to sqlite:path/to/file.db or mysql://user:password@host:port/database, percent-encoding any signs in the password.',
  );
}

function publicAddress(value: string): Address {
  const url = urlOf(value, ['http:', 'https:']);
  if (!url || url.search || url.hash || url.username || !/^(\/[\w.~-]+)*\/*$/.test(url.pathname)) {
    throw new OperatorError('Set PUBLIC_URL to the address that visitors use, such as https://example.org/forum.');
  }
  return { origin: url.origin, base: url.pathname.replace(/\/+$/, '') };
}

function localAddress(host: string, port: number): Address {
  const name = host === '0.0.0.0' || host === '::' ? 'localhost' : host.includes(':') ? `[${host}]` : host;
  const url = urlOf(`http://${name}:${port}`, ['http:']);
  if (!url) throw new OperatorError(`Set HOST to a name or address of this machine, such as 127.0.0.1, not "${host}".`);
  return { origin: url.origin, base: '' };
}

function smtpUrl(value: string | undefined): string | null {
  if (!value || urlOf(value, ['smtp:', 'smtps:'])) return value ?? null;
  throw new OperatorError('Set SMTP_URL to smtp://user:password@host:587 or smtps://…:465, or leave it empty.');
}

function urlOf(value: string, protocols: string[]): URL | null {
  const url = URL.canParse(value) ? new URL(value) : null;
  return url?.hostname && protocols.includes(url.protocol) ? url : null;
}

export function wholeNumber(name: string, value: string, least: number, most: number): number {
  const number = /^\d+$/.test(value) ? Number(value) : Number.NaN;
  if (number >= least && number <= most) return number;
  throw new OperatorError(`Set ${name} to a whole number from ${least} to ${most}, not "${value}".`);
}

function oneOf(name: string, value: string, choices: string[]): string {
  if (choices.includes(value.toLowerCase())) return value.toLowerCase();
  throw new OperatorError(`Set ${name} to ${choices.join(' or ')}, not "${value}".`);
}
