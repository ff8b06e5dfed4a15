import {
  accessTargetOf,
  channelOfPlatform,
  fold,
  GRAPH_APP_ID,
  GRAPH_RESOURCE,
  isGuid,
  isSignInScope,
  scopeValues,
  uniqueName,
  type PermissionGrant,
  type User,
} from '#domain';
import { giveWay } from '#limiter';
import type { SignInCheckResponse } from '#schema';
import { accessUserOf } from '../../../core/callers/access-user.js';
import { allows } from '../../../core/callers/caller.js';
import { accessRulesOf } from '../../../core/state/access-rules.js';
import { PendingEvents } from '../../../core/sync/pending-events.js';
import type { Call } from '../../../graph/call.js';
import { READ_RULES } from '../../../resources/conditional-access/rule-collection.js';
import type { AuthorizeUrl } from './authorize-url.js';
import { MOST_APIS, type AskedApi, type Finding } from './evidence.js';
import { findingsIn } from './findings.js';
import { partyNamed, type Party } from './party.js';
import { policyFindings } from './policy-findings.js';
import { platformIn } from './request-findings.js';

interface ReadApi extends AskedApi {
  readonly grants: readonly PermissionGrant[];
}

/** Graph clients make their scope from their base URL, and some drop its port. */
function meansGraph(call: Call, name: string): boolean {
  const { directoryUrl, stsUrl } = call.services.settings;
  const origins = [directoryUrl, stsUrl].flatMap((origin) => [origin, origin.replace(/:\d+$/, '')]);
  return ['', GRAPH_RESOURCE, ...origins].includes(fold(name).replace(/\/$/, ''));
}

async function apisIn(
  call: Call,
  url: AuthorizeUrl,
  client: Party,
  userId: string | undefined,
): Promise<ReadApi[]> {
  const { state, services } = call;
  const apis: ReadApi[] = [];
  for (const [name, values] of [...url.scopes].slice(0, MOST_APIS + 1)) {
    await giveWay(state.log);
    const party = await partyNamed(
      services.store,
      state,
      meansGraph(call, name) ? GRAPH_APP_ID : name,
    );
    const [clientId, resourceId] = [client.principal?.id, party?.principal?.id];
    const names =
      clientId && resourceId
        ? [...new Set([undefined, userId])].map((id) =>
            uniqueName.permissionGrant(clientId, resourceId, id),
          )
        : [];
    const grants = await Promise.all(
      names.map((each) => state.findByName(each, 'oauth2PermissionGrant')),
    );
    apis.push({ name, values, party, grants: grants.filter((grant) => grant !== undefined) });
  }
  return apis;
}

/** Graph's principal is left out, because its changes are other clients' permissions. */
async function waitingAmong(
  call: Call,
  client: Party,
  apis: readonly ReadApi[],
): Promise<string[]> {
  const { tenantId, services } = call;
  const parties = [client, ...apis.flatMap(({ party }) => party ?? [])];
  const objects = [
    ...parties
      .filter(({ appId }) => appId !== GRAPH_APP_ID)
      .flatMap(({ displayName: name, principal, application, homeId = tenantId }) => [
        { name, log: tenantId, objectId: principal?.id },
        { name, log: homeId, objectId: application?.id },
      ]),
    ...apis.flatMap(({ grants }) =>
      grants.map(({ id }) => ({ name: 'its consents', log: tenantId, objectId: id })),
    ),
    { name: "the tenant's settings", log: tenantId, objectId: tenantId },
  ];
  const waiting = new Set<string>();
  for (const { name, log, objectId } of objects) {
    if (!objectId || waiting.has(name)) continue;
    const pending = await services.queries.execute(new PendingEvents(log, { objectId, limit: 1 }));
    if (pending.length > 0) waiting.add(name);
  }
  return [...waiting];
}

async function findingsOfPolicies(
  { services, state, caller }: Call,
  url: AuthorizeUrl,
  client: Party,
  apis: readonly ReadApi[],
  user: User | undefined,
): Promise<Finding[]> {
  const named = apis.filter(({ values }) => !values.every(isSignInScope));
  const resources = (named.length > 0 ? named : apis).flatMap(({ party, values, grants }) => {
    const scopes = [...values, ...grants.flatMap(({ scope }) => scopeValues(scope))];
    return party ? { appId: party.appId, scopes } : [];
  });
  const channel = channelOfPlatform(platformIn(url, client));
  return policyFindings({
    rules: await accessRulesOf(services.store, state.log),
    attempt: { channel, ...accessTargetOf(client.appId, resources) },
    user: user && (await accessUserOf(state, user)),
    showsNames: allows(caller, READ_RULES),
  });
}

async function namesThisTenant({ state, tenantId }: Call, name: string): Promise<boolean> {
  return fold(name) === tenantId || (await state.find(fold(name), 'domain'))?.isVerified === true;
}

/** Gathers what the directory knows of an authorization request, and judges it. */
export async function checkSignIn(call: Call, url: AuthorizeUrl): Promise<SignInCheckResponse> {
  const { state, tenantId, services } = call;
  const [clientId, hint] = [url.query.get('client_id') ?? '', url.query.get('login_hint')];
  const isForAnotherTenant = url.tenant !== undefined && !(await namesThisTenant(call, url.tenant));
  const client =
    isGuid(clientId) && !isForAnotherTenant
      ? await partyNamed(services.store, state, clientId)
      : undefined;
  const user = hint ? await state.findByName(uniqueName.upn(hint), 'user') : undefined;
  const apis = client ? await apisIn(call, url, client, user?.id) : [];
  const { userConsentDisabled } = await state.require(tenantId, 'organization');
  return {
    appId: client?.appId ?? null,
    displayName: client?.displayName ?? null,
    applicationId: (client?.homeId === tenantId ? client.application?.id : undefined) ?? null,
    servicePrincipalId: client?.principal?.id ?? null,
    platform: (client && platformIn(url, client)) ?? null,
    findings: findingsIn({
      ...{ url, tenantId, isForAnotherTenant, client, apis },
      userName: user?.userPrincipalName,
      isUserConsentAllowed: !userConsentDisabled,
      ofPolicies: client && (await findingsOfPolicies(call, url, client, apis, user)),
      waiting: client ? await waitingAmong(call, client, apis) : [],
    }),
  };
}
