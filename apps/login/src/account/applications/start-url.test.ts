import { expect, test } from 'vitest';
import { startUrlOf } from './start-url.js';

const [OWN, HOME, LOGIN] = ['https://own.test/', 'https://home.test/', 'https://login.test/'];
const saml = { preferredSingleSignOnMode: 'saml' } as const;

test.each([
  [{}, {}, undefined],
  [{}, { homepage: HOME }, HOME],
  [{ homepage: OWN }, { homepage: HOME }, OWN],
  [{ homepage: OWN, loginUrl: LOGIN }, {}, LOGIN],
  [{ ...saml, homepage: OWN }, {}, 'https://sts.test/tenant/launch/app'],
  [{ ...saml, loginUrl: LOGIN }, {}, LOGIN],
  [{ homepage: OWN, tags: ['HideApp'] }, {}, undefined],
  [{ homepage: OWN }, { tags: ['HideApp'] }, undefined],
  [{ loginUrl: 'javascript:alert(1)//https://a.test', homepage: '/relative' }, {}, undefined],
])('a principal with %j, of an application with %j, starts at %s', (own, application, url) => {
  const app = { principal: { appId: 'app', ...own }, home: { application } };
  expect(startUrlOf(app, 'https://sts.test/tenant')).toBe(url);
});
