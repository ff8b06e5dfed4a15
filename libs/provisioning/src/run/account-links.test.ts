import { expect, it } from 'vitest';
import { AccountLinks } from './account-links.js';

const rows = { getMany: async () => [], page: async () => [] };
const siteOf = (address: string) => new AccountLinks(rows, address).site;

it.each([
  ['https://app.test/scim/?org=7', true],
  ['https://app.test/scim?aadOptscim062020&org=7', true],
  ['https://app.test/scim?org=8', false],
  ['https://app.test/other?org=7', false],
  ['https://other.test/scim?org=7', false],
])('keeps the links of https://app.test/scim?org=7 at %s: %s', (address, isKept) => {
  expect(siteOf(address) === siteOf('https://app.test/scim?org=7')).toBe(isKept);
});
