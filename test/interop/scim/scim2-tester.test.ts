import { expect, test } from 'vitest';
import { useDeployment } from '../../support/deployment.js';
import { createScimToken } from '../../support/scim.js';
import { runPython } from '../sdks/programs.js';

const deployment = useDeployment();

test('every check of scim2-tester succeeds', { timeout: 300_000 }, async () => {
  const { url, token } = await createScimToken(await deployment.createTenant());
  const results: { status: string; title: string }[] = await runPython(
    new URL('check.py', import.meta.url),
    { SCIM_URL: url, SCIM_TOKEN: token },
  );
  expect(results.filter(({ status }) => status !== 'SUCCESS')).toEqual([]);
  expect(results.map(({ title }) => title)).toEqual(
    expect.arrayContaining(['object_creation', 'check_add_attribute', 'check_remove_attribute']),
  );
});
