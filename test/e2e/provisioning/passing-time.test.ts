import { expect, it } from 'vitest';
import { useDeployment } from '../../support/deployment.js';
import { eventually } from '../../support/eventually.js';
import { ALLOWED, createScene } from './scene.js';

const deployment = useDeployment(['--test-mode', ...ALLOWED]);
const advance = (by: string) => deployment.ops.post('/test/clock', { advance: by });

it('disables a user again whom the target enabled by carrying out an old request late', async () => {
  const { user, start, account, graph, target, upn } = await createScene(deployment);
  const ada = await user('ada');
  await start(ada);
  const setEnabled = async (accountEnabled: boolean) => {
    await graph.patch(`/users/${ada.id}`, { accountEnabled });
    expect((await account('ada')).active).toBe(accountEnabled);
  };
  await setEnabled(false);
  target.failOnce('late', ({ method }) => method === 'PATCH');
  await setEnabled(true);
  await setEnabled(false);

  await target.release();
  expect(target.user(upn('ada')).active).toBe(true);
  await advance('61s');
  await eventually(() => expect(target.user(upn('ada')).active).toBe(false));
});

it('does the same after a late request that was made on demand', async () => {
  const { user, start, job, graph, target, upn } = await createScene(deployment);
  const ada = await user('ada');
  await start(ada);
  target.user(upn('ada')).active = false;
  target.failOnce('late', ({ method }) => method === 'PATCH');
  expect((await job.onDemand(ada.id)).result).toBe('Failure');
  await graph.patch(`/users/${ada.id}`, { accountEnabled: false });
  await job.settled();

  await target.release();
  expect(target.user(upn('ada')).active).toBe(true);
  await advance('61s');
  await eventually(() => expect(target.user(upn('ada')).active).toBe(false));
});

it('counts removals for an hour, and calls on demand for ten seconds', async () => {
  const { user, start, active, graph, job, tenant } = await createScene(deployment, {
    removalLimit: 1,
  });
  const [ada, bo, cy] = [await user('ada'), await user('bo'), await user('cy')];
  await start(ada, bo, cy);
  const disable = ({ id }: any) => graph.patch(`/users/${id}`, { accountEnabled: false });
  for (let call = 0; call < 5; call++) await job.onDemand(ada.id);
  await advance('10s');
  expect((await job.onDemand(ada.id)).result).toBe('Skipped');

  await disable(ada);
  expect(await active()).toEqual(['bo', 'cy']);
  await advance('61m');
  Object.assign(graph.headers, (await tenant.graphAs(tenant.client)).headers);
  await disable(bo);
  expect(await active()).toEqual(['cy']);
  await disable(cy);
  await eventually(async () =>
    expect((await job.status()).quarantine?.reason).toBe('TooManyDeletes'),
  );
});
