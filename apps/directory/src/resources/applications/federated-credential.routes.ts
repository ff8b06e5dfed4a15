import { fold, notFound, type FederatedCredential } from '#domain';
import {
  FEDERATED_CREDENTIAL_PROPERTIES as PROPERTIES,
  schemaOf,
  shownWhole,
  showWhole,
} from '#schema';
import type { Call } from '../../graph/call.js';
import { idOf, objectAt } from '../../graph/object-lookup.js';
import type { GraphRoute } from '../../graph/route.js';
import { selectable, selector } from '../../graph/selector.js';
import { readUpdate } from '../../graph/sent-back.js';
import { listAndCountRoutes } from '../../graph/short-list.js';
import { prefersToCreate } from '../../graph/upsert.js';
import { actionRoute } from '../../graph/write-routes.js';
import { WRITE_APPLICATIONS } from '../ownership/owning-clients.js';
import { APPLICATIONS } from './application.resource.js';
import {
  AddFederatedCredential,
  findCredential,
  RemoveFederatedCredential,
  UpdateFederatedCredential,
} from './federated-credential.commands.js';

const TYPE = 'federatedIdentityCredential';
const LIST = 'applications/{id}/federatedIdentityCredentials';
const ONE = `${LIST}/{credentialId}`;
const WHOLE = shownWhole(PROPERTIES);
const response = selectable(WHOLE);

const contextOf = (id: string): string => `applications('${id}')/federatedIdentityCredentials`;

function shown(call: Call, applicationId: string, credential: FederatedCredential): object {
  const values = selector(call, TYPE, WHOLE)(showWhole(PROPERTIES, credential));
  return call.inContext(`${contextOf(applicationId)}/$entity`, values);
}

function created(call: Call, applicationId: string, credential: FederatedCredential): object {
  call.responseHeaders.location = call.link(
    `${LIST.replace('{id}', applicationId)}/${credential.id}`,
  );
  return shown(call, applicationId, credential);
}

export const FEDERATED_CREDENTIAL_READS: GraphRoute[] = [
  ...listAndCountRoutes({
    path: LIST,
    permissions: APPLICATIONS.read,
    what: 'its federated credentials',
    graphType: TYPE,
    item: WHOLE,
    filterable: { id: 'guid', name: 'string', issuer: 'string', subject: 'string' },
    pagedBy: ({ name }) => fold(name),
    read: async (call) => {
      const { id, federatedIdentityCredentials: held = [] } = await objectAt(call, APPLICATIONS);
      const byName = held.toSorted((a, b) => (fold(a.name) < fold(b.name) ? -1 : 1));
      return { context: contextOf(id), items: byName.map((each) => showWhole(PROPERTIES, each)) };
    },
  }),
  {
    method: 'GET',
    path: ONE,
    permissions: APPLICATIONS.read,
    summary: 'Read a federated credential, by its id or its name',
    options: ['$select'],
    response,
    handle: async (call) => {
      const [application, key] = [await objectAt(call, APPLICATIONS), call.key('credentialId')];
      const credential = findCredential(application, key);
      if (!credential) throw notFound(key.value);
      return shown(call, application.id, credential);
    },
  },
];

async function update(call: Call): Promise<object | undefined> {
  const [application, key] = [await objectAt(call, APPLICATIONS), call.key('credentialId')];
  const createIfMissing = key.property?.toLowerCase() === 'name' && prefersToCreate(call);
  const held = findCredential(application, key);
  if (!held && !createIfMissing) throw notFound(key.value);
  const changes = await readUpdate(PROPERTIES, call.body, async () => held ?? { name: key.value });
  const input = { applicationId: application.id, key, changes, createIfMissing };
  const added = await call.execute(UpdateFederatedCredential, input);
  return added && created(call, application.id, added);
}

export const FEDERATED_CREDENTIAL_WRITES: GraphRoute[] = [
  actionRoute({
    path: LIST,
    permissions: WRITE_APPLICATIONS,
    summary: "Let a workload sign in as the application with another issuer's token",
    status: 201,
    parameters: PROPERTIES,
    response,
    handle: async (call, properties) => {
      const applicationId = await idOf(call, APPLICATIONS);
      const added = await call.execute(AddFederatedCredential, { applicationId, properties });
      return created(call, applicationId, added);
    },
  }),
  {
    method: 'PATCH',
    path: ONE,
    permissions: WRITE_APPLICATIONS,
    summary: "Update a federated credential, or with create-if-missing create (name='…')",
    status: 204,
    mayCreate: true,
    body: schemaOf(PROPERTIES, 'update'),
    response,
    handle: update,
  },
  {
    method: 'DELETE',
    path: ONE,
    permissions: WRITE_APPLICATIONS,
    summary: 'Remove a federated credential',
    status: 204,
    handle: async (call) =>
      call.execute(RemoveFederatedCredential, {
        applicationId: await idOf(call, APPLICATIONS),
        key: call.key('credentialId'),
      }),
  },
];
