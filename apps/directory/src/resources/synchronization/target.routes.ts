import { HIDDEN_TOKEN, invalid, settingOf, type TargetSetting } from '#domain';
import { connectionOf, ScimClient, tokenBinding, type Connection } from '#provisioning';
import { CONNECTION_TEST, SYNCHRONIZATION_SECRETS, SynchronizationSecretsResponse } from '#schema';
import { jobOf, targetOf } from '../../core/state/synchronization-of.js';
import type { Call } from '../../graph/call.js';
import { typedRoute, type GraphRoute } from '../../graph/route.js';
import { actionRoute } from '../../graph/write-routes.js';
import { asApiError, contextOf, JOB, jobAt, principalIdOf } from './job-access.js';
import { READ_JOBS, retryNow, SYNCHRONIZATION, WRITE_JOBS } from './job-access.js';
import { SetTarget } from './synchronization.commands.js';

/** The stored token is tried only with the stored address. */
async function connectionToTest(
  call: Call,
  principalId: string,
  settings: readonly TargetSetting[],
): Promise<Connection> {
  const target = await targetOf(call.state, principalId);
  const saved = connectionOf(call.services.keyring, call.tenantId, target);
  const address = settingOf({ settings }, 'BaseAddress') ?? saved?.address;
  if (!address) throw invalid('There is no BaseAddress to test.');
  const token = settingOf({ settings }, 'SecretToken') ?? HIDDEN_TOKEN;
  if (token !== HIDDEN_TOKEN) return { address, token };
  return { address, token: address === saved?.address ? saved.token : undefined };
}

function connectionTest(path: string, principalIn: (call: Call) => Promise<string>): GraphRoute {
  return actionRoute({
    path: `${path}/validateCredentials`,
    permissions: WRITE_JOBS,
    summary: 'Test the connection to the SCIM server, with the stored or the given credentials',
    status: 204,
    parameters: CONNECTION_TEST,
    handle: async (call, { credentials, useSavedCredentials }) => {
      const given = useSavedCredentials ? [] : (credentials ?? []);
      const connection = await connectionToTest(call, await principalIn(call), given);
      const { outbound } = call.services;
      const client = new ScimClient(connection, (url, request) =>
        outbound.request(call.tenantId, url, request),
      );
      await client.test().catch(asApiError);
    },
  });
}

export const TARGET_ROUTES: GraphRoute[] = [
  typedRoute({
    method: 'GET',
    path: `${SYNCHRONIZATION}/secrets`,
    permissions: READ_JOBS,
    summary: 'Read the address of its SCIM server, without the token',
    response: SynchronizationSecretsResponse,
    handle: async (call) => {
      const id = await principalIdOf(call);
      const value = (await targetOf(call.state, id))?.settings ?? [];
      return call.inContext(contextOf(id, 'secrets'), { value });
    },
  }),
  actionRoute({
    method: 'PUT',
    path: `${SYNCHRONIZATION}/secrets`,
    permissions: WRITE_JOBS,
    summary:
      'Set the address and the token of its SCIM server. A new address alone clears the token',
    status: 204,
    parameters: SYNCHRONIZATION_SECRETS,
    handle: async (call, { value: given }) => {
      const principalId = await principalIdOf(call);
      const seal = (token: string, address: string): string =>
        call.services.keyring.seal(
          Buffer.from(token),
          tokenBinding(call.tenantId, principalId, address),
        );
      await call.execute(SetTarget, { principalId, given, seal });
      const job = await jobOf(call.state, principalId);
      if (job) await retryNow(call, job);
    },
  }),
  connectionTest(`${SYNCHRONIZATION}/jobs`, principalIdOf),
  connectionTest(JOB, async (call) => (await jobAt(call)).servicePrincipalId),
];
