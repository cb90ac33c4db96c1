// A browser without JavaScript: it keeps cookies, follows redirects, and sends forms as the page wrote them.
import assert from 'node:assert/strict';
import { load } from 'cheerio';

const squeeze = (text) => text.replace(/\s+/g, ' ').trim();

export class Visitor {
  cookies = new Map();
  headers = {};

  constructor(public root: string) {}

  /** One request, with no redirect followed. */
  async request(path: string, init = {}) {
    const cookie = [...this.cookies].map(([name, value]) => `${name}=${value}`).join('; ');
    const url = /^https?:/.test(path) ? path : this.root + path;
    const headers = { ...(cookie && { cookie }), ...this.headers, ...init.headers };
    const response = await fetch(url, { ...init, redirect: 'manual', headers });
    for (const line of response.headers.getSetCookie()) {
      const [, name, value] = /^([^=]+)=([^;]*)/.exec(line);
      if (value) this.cookies.set(name, value);
      else this.cookies.delete(name);
    }
    return response;
  }

  async get(path: string, init = {}): Promise<Page> {
    const response = await this.request(path, init);
    const location = response.headers.get('location');
    const html = await response.text();
    if (!location) return new Page(this, response, html, /^https?:/.test(path) ? path : this.root + path);
    const referer = init.headers?.referer;
    return this.get(new URL(location, response.url).href, { headers: referer ? { referer } : {} });
  }

  /** Posts fields that no page offered, with a valid token. */
  async post(path: string, fields = {}) {
    const _csrf = await this.token();
    return this.get(path, { method: 'POST', body: encode({ _csrf, ...fields }) });
  }

  async token() {
    return (await this.get('/contact')).$('[name=_csrf]').attr('value');
  }

  async signIn(login: string, password: string) {
    return (await this.get('/login')).submit('Sign in', { login, password });
  }
}

export function encode(fields, multipart = false) {
  const body = multipart ? new FormData() : new URLSearchParams();
  for (const [name, values] of Object.entries(fields)) {
    for (const value of [values].flat()) {
      if (value !== false && value !== undefined) body.append(name, value === true ? 'on' : value);
    }
  }
  return body;
}

export class Page {
  status: number;
  $;

  constructor(
    public visitor: Visitor,
    public response: Response,
    public html: string,
    public url: string,
  ) {
    this.status = response.status;
    this.$ = load(html);
  }

  /** The address within the forum, with its query and fragment. */
  get path() {
    return this.url.slice(this.visitor.root.length);
  }

  get text() {
    return squeeze(this.$('main').text());
  }

  /** The message that a change left, or the refusal. */
  get notice() {
    return squeeze(this.$('.message p, .refused, p[role=alert]').first().text());
  }

  get postIds() {
    return this.$('.post[id]')
      .toArray()
      .map((post) => Number(post.attribs.id.slice(1)));
  }

  texts(selector: string) {
    return this.$(selector)
      .toArray()
      .map((element) => squeeze(this.$(element).text()));
  }

  value(name: string) {
    const field = this.$(`main [name="${name}"]`).last();
    return field.is('textarea') ? field.text().replace(/^\n/, '') : field.attr('value');
  }

  find(selector: string, label: string | RegExp, within: string) {
    const matches = (text) => (typeof label === 'string' ? text === label : label.test(text));
    const found = this.$(within)
      .find(selector)
      .toArray()
      .find((each) => matches(squeeze(this.$(each).text())) || matches(each.attribs['aria-label'] ?? ''));
    assert.ok(found, `no ${selector} "${label}" on ${this.path} (${this.status}): ${this.text.slice(0, 400)}`);
    return this.$(found);
  }

  click(label: string | RegExp, within = 'body') {
    return this.visitor.get(new URL(this.find('a', label, within).attr('href'), this.url).href, {
      headers: { referer: this.url.split('#')[0] },
    });
  }

  /** Presses a button, after setting `changes` in its form. */
  submit(label: string | RegExp, changes = {}, within = 'body') {
    const { $ } = this;
    const button = this.find('button', label, within);
    const form = button.attr('form') ? $(`#${button.attr('form')}`) : button.closest('form');
    const fields = {};
    for (const element of [...form.find('input, textarea, select'), ...button]) {
      const field = $(element);
      const { name, type } = element.attribs;
      if (!name || type === 'file' || field.is('[disabled]') || (type === 'checkbox' && !field.is('[checked]')))
        continue;
      const value = field.is('select')
        ? (field.find('[selected]').attr('value') ?? field.find('option').attr('value'))
        : field.is('textarea')
          ? field.text().replace(/^\n/, '')
          : (element.attribs.value ?? (type === 'checkbox' ? 'on' : ''));
      fields[name] = [...(fields[name] ?? []), value];
    }
    const body = encode({ ...fields, ...changes }, form.attr('enctype') !== undefined);
    const action = new URL(button.attr('formaction') ?? form.attr('action'), this.url).href;
    const headers = { referer: this.url.split('#')[0] };
    if (form.attr('method') !== 'post') return this.visitor.get(`${action}?${body}`, { headers });
    return this.visitor.get(action, {
      method: 'POST',
      body,
      headers: { ...headers, origin: new URL(this.url).origin },
    });
  }
}
