import { readdirSync, readFileSync } from 'node:fs';
import { ESLint } from 'eslint';
import tseslint from 'typescript-eslint';
import { describe, expect, it } from 'vitest';

describe('the rule on who imports whom', () => {
  const eslint = new ESLint({
    overrideConfig: tseslint.configs.disableTypeChecked as ESLint.Options['overrideConfig'],
    ruleFilter: ({ ruleId }) => ruleId === 'tenantry/boundaries',
  });
  const complaints = async (filePath: string, code: string) =>
    (await eslint.lintText(code, { filePath }))[0]!.messages.map(({ ruleId }) => ruleId);

  it.each([
    ['apps/sts/src/a.ts', "import '../../directory/src/main.js';"],
    ['apps/sts/src/a.ts', "await import('../../login/src/main.js');"],
    ['apps/sts/src/a.ts', "export * from '../../../libs/storage/src/index.js';"],
    ['libs/domain/src/a.ts', "import '#storage';"],
    ['libs/projections/src/a.ts', "import '#platform';"],
    ['libs/storage/src/a.ts', "import '../../../apps/sync/src/main.js';"],
  ])('refuses, in %s, %s', async (file, code) => {
    expect(await complaints(file, code)).toEqual(['tenantry/boundaries']);
  });

  it.each([
    ['apps/cli/src/a.ts', "import '../../directory/src/main.js';"],
    ['apps/sts/src/a.ts', "import '#storage'; import './b.js';"],
    ['libs/projections/src/a.ts', "import '#domain';"],
  ])('allows, in %s, %s', async (file, code) => {
    expect(await complaints(file, code)).toEqual([]);
  });
});

it('lists every library and server app in nest-cli.json, and in docs/architecture.md', () => {
  const folders = ['apps', 'libs'].flatMap((kind) =>
    readdirSync(kind).map((name) => `${kind}/${name}`),
  );
  const { projects } = JSON.parse(readFileSync('nest-cli.json', 'utf8'));
  const roots = Object.values<{ root: string }>(projects).map(({ root }) => root);
  expect([...roots, 'apps/console'].sort()).toEqual(folders.sort());
  const architecture = readFileSync('docs/architecture.md', 'utf8');
  expect(folders.filter((folder) => !architecture.includes(`\`${folder}\``))).toEqual([]);
});
