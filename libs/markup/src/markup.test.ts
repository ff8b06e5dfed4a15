import { createHash } from 'node:crypto';
import { describe, expect, test } from 'vitest';
import { html, page } from './index.js';

const body = html`<h1>Hello</h1>`;
const hashOf = (document: string, tag: string) =>
  createHash('sha256')
    .update(new RegExp(`<${tag}>(.*)</${tag}>`, 's').exec(document)![1]!)
    .digest('base64');

describe('html', () => {
  test('escapes values', () => {
    expect(String(html`${`<b a="1" c='2'>&amp;\r`}`)).toBe(
      '&lt;b a=&quot;1&quot; c=&#39;2&#39;&gt;&amp;amp;&#13;',
    );
  });

  test('composes fragments and arrays, and leaves out absent values', () => {
    const items = ['<', 0].map((item) => html`<i>${item}</i>`);
    expect(String(html`${items}${['&', [null, false, undefined]]}`)).toBe(
      '<i>&lt;</i><i>0</i>&amp;',
    );
  });

  test('does not take a lookalike object for markup', () => {
    expect(String(html`${{ toString: () => '<b>' } as never}`)).toBe('&lt;b&gt;');
  });
});

describe('page', () => {
  test('allows exactly its own style and script', () => {
    const { document, contentSecurityPolicy, headers } = page({ title: '<', body, script: 'a<b' });
    expect(document).toContain('<title>&lt;</title>');
    expect(contentSecurityPolicy).toBe(
      `default-src 'none'; style-src 'sha256-${hashOf(document, 'style')}'; ` +
        `script-src 'sha256-${hashOf(document, 'script')}'; ` +
        `form-action 'none'; frame-ancestors 'none'; base-uri 'none'`,
    );
    expect(headers['content-security-policy']).toBe(contentSecurityPolicy);
  });

  test.each([
    ['self', "form-action 'self';"],
    [['self', 'https://a.test:8/x;y'], "form-action 'self' https://a.test:8;"],
    [['https://a;script-src.test/', 'http://[::1]:8/'], 'form-action https: http:;'],
  ] as const)('lets forms post to %j', (formAction, directive) => {
    expect(page({ title: '', body, formAction }).contentSecurityPolicy).toContain(directive);
  });

  test('leaves form-action out when a post may be redirected anywhere', () => {
    expect(page({ title: '', body, formAction: 'any' }).contentSecurityPolicy).not.toMatch(/form/);
  });

  test('refuses a script that would end its element, and a source that is not a web URL', () => {
    expect(() => page({ title: '', body, script: '"</SCRIPT>"' }).document).toThrow(
      /inline script/,
    );
    expect(() => page({ title: '', body, images: ['javascript:1'] }).document).toThrow(
      /http and https/,
    );
  });
});

describe('a look', () => {
  const colours = { page: '#000000', onPage: '#ffffff', accent: '#123456' };
  const palettes = { light: colours, dark: colours };

  test('adds only its own style and its own origin for images to the policy', () => {
    const plain = page({ title: '', body, images: ['https://a.test/x'] });
    const { document, contentSecurityPolicy } = plain.inLook({ palettes, logoPath: '/logo' });
    const hash = hashOf(document.slice(document.lastIndexOf('<style>')), 'style');
    expect(contentSecurityPolicy).toBe(
      plain.contentSecurityPolicy.replace('; img-src ', ` 'sha256-${hash}'; img-src 'self' `),
    );
  });

  test('keeps its texts text, and takes nothing but a colour into its style', () => {
    const plain = page({ title: '', body });
    const { document } = plain.inLook({ name: '<i>', applicationName: '<i>', notice: '<i>' });
    expect(document.match(/&lt;i&gt;/g)).toHaveLength(3);
    const light = { ...colours, page: '#000000}*{display:none' };
    expect(() => plain.inLook({ palettes: { ...palettes, light } }).document).toThrow(/#rrggbb/);
  });
});
