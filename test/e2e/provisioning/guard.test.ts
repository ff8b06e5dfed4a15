import { once } from 'node:events';
import { createServer, type AddressInfo } from 'node:net';
import { afterAll, expect, it, onTestFinished } from 'vitest';
import { useDeployment, type Deployment } from '../../support/deployment.js';
import { eventually } from '../../support/eventually.js';
import { createJob } from '../../support/provisioning-job.js';
import { ScimTarget } from '../../support/scim-target.js';
import { useSharedDeployment } from '../../support/shared-deployment.js';

const byDefault = useSharedDeployment();
// A listed name allows that name, and not the address that it has.
const allowingLocalhost = useDeployment(['--allow-outbound', 'localhost']);

let connections = 0;
const receiver = createServer((socket) => {
  connections++;
  socket.destroy();
});
await once(receiver.listen(0, '127.0.0.1'), 'listening');
afterAll(() => once(receiver.close(), 'close'));
const { port } = receiver.address() as AddressInfo;

/** Uses every way in which a job calls its target, and returns the codes of their failures. */
async function failuresAt(deployment: Deployment, BaseAddress: string) {
  const tenant = await deployment.createTenant();
  const job = await createJob(tenant, { value: [{ key: 'BaseAddress', value: BaseAddress }] });
  onTestFinished(() => job.api.delete(''));
  const user = await tenant.graph.post('/users', tenant.newUser());
  await job.assign(user);
  const codes = new Set([(await job.onDemand(user.id)).details.errorCode]);
  for (const action of ['validateCredentials', 'preview', 'reconcile']) {
    codes.add((await job.api.send('POST', `/${action}`, {})).body.error.code);
  }
  await job.api.post('/start');
  await eventually(async () => expect((await job.status()).code).toBe('Quarantine'));
  return [...codes];
}

it.each(['http://127.0.0.1', 'https://127.0.0.1', 'http://localhost', 'https://localhost'])(
  'never contacts %s without --allow-outbound',
  async (origin) => {
    expect(await failuresAt(byDefault, `${origin}:${port}/scim`)).toEqual(['AddressNotAllowed']);
    expect(connections).toBe(0);
  },
);

it('follows no redirect from a server that is allowed', async () => {
  const allowed = await ScimTarget.start();
  onTestFinished(() => allowed.close());
  allowed.fault = () => ({
    status: 307,
    headers: { location: `http://127.0.0.1:${port}/scim/Users` },
  });
  const address = allowed.url.replace('127.0.0.1', 'localhost');
  expect(await failuresAt(allowingLocalhost, address)).toEqual(['Redirected']);
  expect(allowed.requests).not.toEqual([]);
  expect(connections).toBe(0);
});
