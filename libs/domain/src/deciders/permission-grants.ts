import { event, type NewEvent } from '../events/event.js';
import type { GrantEnds, Payloads } from '../events/payloads.js';
import type { ServicePrincipal } from '../model/applications.js';
import type { PermissionScope } from '../model/oauth-settings.js';
import { isBuiltIn } from '../model/built-in.js';
import {
  LONGEST_GRANT_SCOPE,
  permissionsGivenBy,
  scopeValues,
  type PermissionGrant,
} from '../model/consent.js';
import { fold } from '../model/names.js';
import type { Organization } from '../model/tenancy.js';
import { updated } from './differences.js';
import { invalid } from './refusal.js';

export const MOST_GRANTS_A_USER = 500;

/** The resource of a grant, with the scopes that it offers. */
export interface GrantResource {
  readonly resource: ServicePrincipal;
  readonly offered: readonly PermissionScope[];
}

/** Scope values ignore case. */
export function enabledScope(
  offered: readonly PermissionScope[],
  value: string,
): PermissionScope | undefined {
  return offered.find((scope) => scope.isEnabled && fold(scope.value) === fold(value));
}

/** A value that is `held` may stay, even if the resource has stopped offering it. */
function spelled(
  { resource, offered }: GrantResource,
  wanted: readonly string[],
  held: readonly string[],
): string[] {
  const known = new Map(
    [...offered.flatMap((scope) => (scope.isEnabled ? scope.value : [])), ...held].map((value) => [
      fold(value),
      value,
    ]),
  );
  const values = wanted.map((given) => {
    const value = known.get(fold(given));
    if (value) return value;
    throw invalid(`${resource.displayName} has no enabled delegated permission '${given}'.`);
  });
  return [...new Set(values)];
}

function endsOf({ clientId, resourceId, principalId }: GrantEnds): GrantEnds {
  return { clientId, resourceId, ...(principalId && { principalId }) };
}

function withScopes(
  ends: GrantEnds,
  resource: ServicePrincipal,
  scopes: readonly string[],
): Payloads['PermissionGrantWidened'] {
  const scope = scopes.join(' ');
  if (scope.length > LONGEST_GRANT_SCOPE) {
    throw invalid(`The scopes of one grant may have at most ${LONGEST_GRANT_SCOPE} characters.`);
  }
  const opened = permissionsGivenBy({ resourceAppId: resource.appId, scopes, appRoleIds: [] });
  return { ...endsOf(ends), scope, privilegedClientId: opened.length > 0 ? ends.clientId : null };
}

export interface NewGrantState extends GrantResource {
  readonly client: ServicePrincipal;
  /** Absent from a grant for all users. */
  readonly user?: { readonly id: string; readonly grantCount: number };
}

export function decideCreateGrant(
  state: NewGrantState,
  { id, scopes }: { readonly id: string; readonly scopes: readonly string[] },
): NewEvent[] {
  const { client, resource, user } = state;
  if (isBuiltIn(client)) throw invalid(`${client.displayName} is built in, and needs no consent.`);
  if (user && user.grantCount >= MOST_GRANTS_A_USER) {
    throw invalid(`A user may have at most ${MOST_GRANTS_A_USER} permission grants of their own.`);
  }
  const ends = { clientId: client.id, resourceId: resource.id, principalId: user?.id };
  return [
    event(
      'PermissionGrantCreated',
      { objectType: 'oauth2PermissionGrant', id },
      {
        ...withScopes(ends, resource, spelled(state, scopes, [])),
        consentType: user ? 'Principal' : 'AllPrincipals',
      },
    ),
  ];
}

/** What is taken away comes first and alone, so that what is added still waits for the delay. */
export function decideChangeGrant(
  state: GrantResource & { readonly grant: PermissionGrant },
  scopes: readonly string[],
): NewEvent[] {
  const { grant, resource } = state;
  const held = scopeValues(grant.scope);
  const wanted = spelled(state, scopes, held);
  const kept = held.filter((value) => wanted.includes(value));
  return [
    ...(kept.length < held.length
      ? [event('PermissionGrantNarrowed', grant, withScopes(grant, resource, kept))]
      : []),
    ...(kept.length < wanted.length
      ? [event('PermissionGrantWidened', grant, withScopes(grant, resource, wanted))]
      : []),
  ];
}

export function grantRemoved(grant: PermissionGrant): NewEvent {
  return event('PermissionGrantRemoved', grant, endsOf(grant));
}

export function decideUserConsent(organization: Organization, isAllowed: boolean): NewEvent[] {
  return isAllowed
    ? updated('UserConsentEnabled', organization, { userConsentDisabled: null })
    : updated('UserConsentDisabled', organization, { userConsentDisabled: true });
}
