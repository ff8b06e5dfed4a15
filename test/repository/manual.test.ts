import { existsSync, readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { expect, it } from 'vitest';

const DOCS = readdirSync('docs', { recursive: true, encoding: 'utf8' })
  .filter((name) => name.endsWith('.md'))
  .map((name) => path.join('docs', name));

const proseOf = (page: string) => readFileSync(page, 'utf8').replace(/^ *```[^]*?^ *```/gm, '');

/** As GitHub names them. */
function anchorsIn(page: string) {
  return [...proseOf(page).matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
    heading!
      .toLowerCase()
      .replace(/[^\p{L}\d _-]/gu, '')
      .replaceAll(' ', '-'),
  );
}

function linksIn(page: string) {
  return [...proseOf(page).matchAll(/\]\((?!\w+:)([^)#]*)(?:#([^)]*))?\)/g)].map(
    ([, file, anchor]) => ({ page, file: file ? path.join(page, '..', file) : page, anchor }),
  );
}

it('has no link to a file or a heading that does not exist', () => {
  const links = ['README.md', 'CONTRIBUTING.md', ...DOCS].flatMap(linksIn);
  const broken = links.filter(
    ({ file, anchor }) => !existsSync(file) || (anchor && !anchorsIn(file).includes(anchor)),
  );
  expect(links.length).toBeGreaterThan(DOCS.length);
  expect(broken).toEqual([]);
});

it('leads from the README to every page', () => {
  const listed = linksIn('README.md').map(({ file }) => file);
  expect(DOCS.filter((page) => !listed.includes(page))).toEqual([]);
});
