import { GRAPH_APP_ID, live, type PermissionScope } from '#domain';
import { quote } from '#federation';
import type { RequestedResource } from '#sign-in';
import { PROVISIONING_RETRY_SECONDS } from '../../applications/applications.js';
import {
  consentedTo,
  isKnownClientOf,
  registeredOn,
  scopeNamed,
  type Consented,
  type Wanted,
} from '../../applications/consents.js';
import { entitlementsOf } from '../../applications/entitlements.js';
import type { RegisteredApp } from '../../applications/registered-app.js';
import { needsRegistered } from '../../policy/consent.js';
import type { ResourceFacts } from '../../policy/decide.js';
import { applicationError, type ApplicationError } from '../application-error.js';
import type { CheckServices, Evaluation, NamedResource, SharedCheck } from './check.js';

const MOST_REGISTERED = 100;
const ADVICE = "Ask the application's administrator to check the scopes that it asks for.";

/** An API that the client's first consent would take on with it counts as found. */
async function findResource(
  { snapshot }: Evaluation,
  { applications }: CheckServices,
  client: RegisteredApp,
  name: string,
): Promise<RegisteredApp> {
  const { realm } = applications.resourceNamed(name || GRAPH_APP_ID);
  const found = await applications.resolve(snapshot, client.tenant, realm);
  if (found.app) return found.app;
  const offered =
    found.problem === 'unknown' && (await applications.offered(snapshot, client.tenant, realm));
  if (!offered) {
    const retryAfter = found.problem === 'waiting' ? PROVISIONING_RETRY_SECONDS : undefined;
    throw applicationError('AADSTS500011', found.message, ADVICE, retryAfter);
  }
  const isItself = offered.principal.appId === client.principal.appId;
  if (isItself || isKnownClientOf(offered, client)) return offered;
  throw applicationError(
    'AADSTS650052',
    `The application needs the API ${quote(offered.principal.displayName)}, which this tenant has no service principal for.`,
    'Ask your administrator to add that API first.',
  );
}

async function unknownScope(
  { snapshot }: Evaluation,
  { applications }: CheckServices,
  resource: RegisteredApp,
  value: string,
): Promise<ApplicationError> {
  const { appId, displayName } = resource.principal;
  const upcoming = await applications.upcoming(snapshot, resource.tenant, appId);
  const scope = `The scope ${quote(value)} of ${quote(displayName)}`;
  if (upcoming && scopeNamed(upcoming, value)) {
    const message = `${scope} is waiting for SYNC to provision it.`;
    const advice = 'Try again in a moment.';
    return applicationError('AADSTS650053', message, advice, PROVISIONING_RETRY_SECONDS);
  }
  return applicationError('AADSTS650053', `${scope} does not exist, or is disabled.`, ADVICE);
}

/** Finds each resource and scope that is asked for. Graph comes first, with the sign-in scopes. */
export const findResources: SharedCheck = async (evaluation, services) => {
  const { request, app: client } = evaluation;
  if (!request.permissions || !client || evaluation.named) return;
  const { signInScopes, resources } = request.permissions;
  const all: RequestedResource[] = [{ name: '', scopes: signInScopes }, ...resources];
  const byAppId = new Map<string, NamedResource>();
  for (const { name, scopes: values, isDefault = false } of all) {
    const resource =
      [...byAppId.values()].find(({ names }) => names.includes(name))?.resource ??
      (await findResource(evaluation, services, client, name));
    const known = byAppId.get(resource.principal.appId);
    const scopes = new Set<PermissionScope>(known?.scopes);
    for (const value of values) {
      const scope = scopeNamed(resource, value);
      if (!scope) throw await unknownScope(evaluation, services, resource, value);
      scopes.add(scope);
    }
    byAppId.set(resource.principal.appId, {
      resource,
      names: known ? [...known.names, name] : [name],
      scopes: [...scopes],
      isDefault: isDefault || known?.isDefault === true,
    });
  }
  evaluation.named = [...byAppId.values()];
};

/** What the client has registered, and what the APIs that know it have registered in turn. */
async function registeredPermissions(
  evaluation: Evaluation,
  services: CheckServices,
  client: RegisteredApp,
  userId: string,
): Promise<(Wanted & Consented)[]> {
  const registered: (Wanted & Consented)[] = [];
  const holders = [client];
  for (const holder of holders) {
    for (const access of holder.home?.application.requiredResourceAccess ?? []) {
      const resource = await findResource(evaluation, services, client, access.resourceAppId);
      const wanted = registeredOn(holder, resource, access);
      registered.push({ ...wanted, ...(await consentedTo(wanted, userId)) });
      const isNew = holders.every(({ principal }) => principal.appId !== resource.principal.appId);
      if (holder === client && isNew && isKnownClientOf(resource, client)) holders.push(resource);
      if (registered.length > MOST_REGISTERED) throw tooMany();
    }
  }
  return registered;
}

function tooMany(): ApplicationError {
  const message = `The application and its APIs have registered permissions on more than ${MOST_REGISTERED} resources.`;
  return applicationError('AADSTS70011', message, ADVICE);
}

/** Whether SYNC has yet to apply a consent to something that is asked for and not granted. */
async function isConsentWaiting(
  { snapshot }: Evaluation,
  { applications }: CheckServices,
  resources: readonly ResourceFacts[],
  userId: string,
): Promise<boolean> {
  for (const { client, resource, scopes, isDefault, granted } of resources) {
    const lacks = isDefault
      ? granted.length === 0
      : scopes.some(({ value }) => !granted.includes(value));
    if (!lacks || client.tenant.checkpoint.waiting === 0) continue;
    const upcoming = await applications.upcoming(snapshot, client.tenant, client.principal.appId);
    const later = upcoming && (await consentedTo({ client: upcoming, resource }, userId));
    if (later && later.granted.length > granted.length) return true;
  }
  return false;
}

/** Finds what the accepted user, and the client on their behalf, hold on each resource. */
export const findConsents: SharedCheck = async (evaluation, services) => {
  const { request, accepted, app: client, named } = evaluation;
  if (!accepted || !client || !named) return;
  const { user, tenant } = accepted;
  const resources: ResourceFacts[] = [];
  for (const { resource, names, scopes, isDefault } of named) {
    const { granted, consentIds } = await consentedTo({ client, resource }, user.id);
    const entitlements = await entitlementsOf(user, resource);
    resources.push({
      client,
      resource,
      names,
      scopes,
      isDefault,
      granted,
      consentIds,
      entitlements,
    });
  }
  const registered = needsRegistered(resources, request.consent)
    ? await registeredPermissions(evaluation, services, client, user.id)
    : [];
  const organization = live(await tenant.object(tenant.id), 'organization');
  const isUserConsentAllowed = organization !== undefined && !organization.userConsentDisabled;
  const isWaiting = await isConsentWaiting(evaluation, services, resources, user.id);
  evaluation.consents = { resources, registered, isUserConsentAllowed, isWaiting };
};
