import {
  allowsUserConsent,
  AUTHORIZATION_POLICY_PATH,
  createGrant,
  enabledScopeNamed,
  grantPath,
  grantsMatching,
  read,
  SERVICE_PRINCIPAL,
  USER,
  userConsentChange,
  withProperty,
  type Api,
  type Entry,
} from '#client';
import { fold, GRAPH_APP_ID, scopeValues } from '#domain';
import type { PermissionGrantResponse } from '#schema';
import type { Given } from './format.js';
import { attempt } from './read-entry.js';
import type { Declared, RegisteredNames } from './registered-names.js';
import type { Place } from './source.js';
import { Handle, type TenantPlan } from './tenant-plan.js';
import type { WantedTenant } from './wanted.js';

type Consent = NonNullable<Given<'servicePrincipal'>['consents']>[number];

interface WantedConsent {
  readonly api: Handle;
  readonly isGraph: boolean;
  readonly user?: Handle;
  readonly scopes: readonly string[];
}

export async function planUserConsent(
  plan: TenantPlan,
  { given, place }: WantedTenant,
): Promise<void> {
  const { userConsent } = given;
  if (userConsent === undefined) return;
  if (userConsent === (plan.graph ? await allowsUserConsent(plan.graph) : true)) return;
  plan.step(
    'objects',
    'update',
    `tenant ${plan.domain}: userConsent`,
    place.at('userConsent'),
    (graph) => graph.patch(AUTHORIZATION_POLICY_PATH, userConsentChange(userConsent)),
  );
}

async function graphPrincipal(graph: Api): Promise<Entry | undefined> {
  return (await withProperty(graph, SERVICE_PRINCIPAL, 'appId', GRAPH_APP_ID))[0];
}

async function readConsent(
  plan: TenantPlan,
  names: RegisteredNames,
  consent: Consent,
  place: Place,
): Promise<WantedConsent | undefined> {
  const offer = await names.find(consent.api, place);
  if (!offer) return undefined;
  const api =
    offer.appId() === GRAPH_APP_ID
      ? new Handle(
          SERVICE_PRINCIPAL,
          offer.displayName,
          plan.graph && (await graphPrincipal(plan.graph)),
        )
      : await plan.resolve([SERVICE_PRINCIPAL], offer.displayName, place);
  const user =
    consent.user === undefined ? undefined : await plan.resolve([USER], consent.user, place);
  for (const [index, name] of consent.scopes.entries()) {
    if (offer.isKnown)
      await attempt(place.at('scopes', index), () => enabledScopeNamed(offer, name));
  }
  return api && (user || consent.user === undefined)
    ? { api, isGraph: offer.appId() === GRAPH_APP_ID, user, scopes: consent.scopes }
    : undefined;
}

function isGrantOf({ api, user }: WantedConsent, grant: PermissionGrantResponse): boolean {
  return grant.resourceId === api.entry?.id && grant.principalId === (user ? user.entry?.id : null);
}

function sorted(scopes: readonly string[]): string {
  return [...new Set(scopes.map(fold))].sort().join(' ');
}

/**
 * The list holds all of a client's consents for all users. A user's own consent is left alone unless
 * the list names it, because users give those as they sign in.
 */
export async function planConsents(
  plan: TenantPlan,
  names: RegisteredNames,
  { given, handle: client, place: entryPlace }: Declared<Given<'servicePrincipal'>>,
): Promise<void> {
  if (!given.consents) return;
  const place = entryPlace.at('consents');
  const { graph: reader } = plan;
  const heldFor = async (principalId: string | null): Promise<PermissionGrantResponse[]> =>
    reader && client.entry ? grantsMatching(reader, { clientId: client.id, principalId }) : [];
  const forAll = await heldFor(null);
  const unlisted = new Set(forAll);
  const seen = new Set<string>();
  const remove = (what: string, grant: PermissionGrantResponse): void =>
    plan.step('unlinks', 'remove', `${what} from ${client.name}`, place, (graph) =>
      graph.delete(grantPath(grant)),
    );

  for (const [index, consent] of given.consents.entries()) {
    const here = place.at(index);
    const wanted = await readConsent(plan, names, consent, here);
    if (!wanted) continue;
    const { api, user, scopes } = wanted;
    const what = `consent on ${api.name} for ${user?.name ?? 'all users'}`;
    const ends = `${wanted.isGraph || api.key} ${user?.key}`;
    if (seen.has(ends)) here.problem(`The ${what} is listed twice.`);
    seen.add(ends);
    const held = (user?.entry ? await heldFor(user.id) : forAll).find((grant) =>
      isGrantOf(wanted, grant),
    );
    if (held) unlisted.delete(held);
    if (held && scopes.length === 0) remove(what, held);
    if (sorted(scopes) === sorted(scopeValues(held?.scope ?? '')) || scopes.length === 0) continue;
    const [action, preposition] = held ? (['update', 'of'] as const) : (['add', 'to'] as const);
    plan.step('links', action, `${what} ${preposition} ${client.name}`, here, async (graph) => {
      // A grant that is changed keeps its id, and so its refresh tokens.
      if (held) return graph.patch(grantPath(held), { scope: scopes.join(' ') });
      // Only a new tenant's built-in principal is unknown by now.
      api.entry ??= await graphPrincipal(graph);
      await createGrant(
        graph,
        { clientId: client.id, resourceId: api.id, principalId: user?.id ?? null },
        scopes,
      );
    });
  }
  for (const grant of unlisted) {
    const api = reader && (await read(reader, SERVICE_PRINCIPAL, { id: grant.resourceId }));
    remove(`consent on ${api?.displayName} for all users`, grant);
  }
}
