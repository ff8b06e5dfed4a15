import { expect, test } from 'vitest';
import { autoPostPage, messageUrl, readParameters } from '../index.js';

const query = (text: string) => new URLSearchParams(text);

test('reads known parameters, and ignores unknown and empty ones', () => {
  expect(readParameters(query('wa=x&wfresh=0&whr=&y=1&y=2'), { wctx: '' }, undefined)).toEqual({
    wa: 'x',
    wfresh: 0,
    wctx: '',
  });
});

test.each([
  [[query('wreply=a&wreply=a')], 'repeated', 'wreply'],
  [[{ wa: ['a', 'b'] }], 'repeated', 'wa'],
  [[query('wctx=a'), { wctx: 'b' }], 'repeated', 'wctx'],
  [[{ wctx: 'é'.repeat(4097) }], 'too-large', 'wctx'],
  [[{ wctx: 'a\nb' }], 'invalid', 'wctx'],
  [[{ wtrealm: { $ne: '' } }], 'invalid', 'wtrealm'],
  [[{ wfresh: '-1' }], 'invalid', 'wfresh'],
])('refuses bad message %#', (sources, reason, parameter) => {
  expect(() => readParameters(...sources)).toThrow(expect.objectContaining({ reason, parameter }));
});

test("a wctx of the largest size survives a URL, beside the endpoint's own query", () => {
  const wctx = '&+%2f"\r\n'.repeat(1024);
  const { searchParams } = new URL(messageUrl('https://sts.test/?a=1', { wctx, whr: undefined }));
  expect([...searchParams.keys()]).toEqual(['a', 'wctx']);
  expect(readParameters(searchParams)).toEqual({ wctx });
});

test('the auto-post page sends wctx only if one came, and posts only to the web', () => {
  const response = { replyUrl: 'https://app.test/', wresult: '<a>&#xD;</a>' };
  expect(autoPostPage(response).document).toContain('value="&lt;a&gt;&amp;#xD;&lt;/a&gt;"');
  expect(autoPostPage(response).document).not.toContain('wctx');
  expect(autoPostPage({ ...response, wctx: '' }).document).toContain('name="wctx" value=""');
  expect(() => autoPostPage({ ...response, replyUrl: 'javascript:1' })).toThrow(/http or https/);
});
