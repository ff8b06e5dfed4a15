import { decodeHTMLAttribute } from 'entities';
import { REPLY_URL } from '../contender.js';
import type { Call, Client } from './client.js';

export interface Form {
  readonly action: string;
  readonly fields: Readonly<Record<string, string>>;
}

function attribute(tag: string, name: string): string | undefined {
  const value = new RegExp(`\\s${name}="([^"]*)"`, 'i').exec(tag)?.[1];
  return value && decodeHTMLAttribute(value);
}

/** The first form of a page. A real HTML parser would cost more than the servers under test. */
export function formOf(page: string): Form {
  const action = attribute(/<form\s[^>]*>/i.exec(page)?.[0] ?? '', 'action');
  if (!action) throw new Error(`The page has no form: ${page.slice(0, 400)}`);
  const fields: Record<string, string> = {};
  for (const [input] of page.matchAll(/<input\s[^>]*>/gi)) {
    const name = attribute(input, 'name');
    if (name) fields[name] = attribute(input, 'value') ?? '';
  }
  return { action, fields };
}

/** Keeps cookies and follows redirects. It loads no scripts, styles or images. */
export class Browser {
  private readonly cookies = new Map<string, string>();

  constructor(private readonly client: Client) {}

  /** Returns the last page, or the address at which the browser would reach the application. */
  async open(target: string, call: Call = {}): Promise<string> {
    const cookie = [...this.cookies].map((pair) => pair.join('=')).join('; ');
    const { headers, text } = await this.client.send(target, {
      ...call,
      headers: { cookie, ...call.headers },
    });
    for (const line of [headers['set-cookie'] ?? []].flat()) {
      const [, name = '', value = ''] = /^([^=]+)=([^;]*)/.exec(line) ?? [];
      if (value) this.cookies.set(name, value);
      else this.cookies.delete(name);
    }
    const { location } = headers;
    if (typeof location !== 'string') return text;
    return location.startsWith(REPLY_URL) ? location : this.open(location);
  }

  submit({ action, fields }: Form, typed: Form['fields'] = {}): Promise<string> {
    const headers = { origin: this.client.url, 'sec-fetch-site': 'same-origin' };
    return this.open(action, { form: { ...fields, ...typed }, headers });
  }
}
