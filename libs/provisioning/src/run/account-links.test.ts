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

it.each([0, 500, 5001])('lists all %i members added to one group, and no others', async (count) => {
  const page = async (after: string, limit: number) =>
    stored.filter(({ key }) => key > after).slice(0, limit);
  const links = new AccountLinks({ ...rows, page }, 'https://app.test/scim');
  const members = Array.from({ length: count }, (_, n) => `user-${n}`).sort();
  const stored = [
    ...members.map((id) => links.memberRow('1', id)),
    ...['0', '10', '1"', '2'].map((group) => links.memberRow(group, 'other')),
  ].sort((a, b) => (a.key < b.key ? -1 : 1));
  const listed: string[] = [];
  for await (const ids of links.addedTo('1')) listed.push(...ids);
  expect(listed).toEqual(members);
});
