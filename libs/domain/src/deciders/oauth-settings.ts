import type { Application } from '../model/applications.js';
import type {
  ApiSettings,
  ClaimSettings,
  ClientSettings,
  PermissionScope,
  PreAuthorizedApplication,
} from '../model/oauth-settings.js';
import { fold } from '../model/names.js';
import type { Patch } from '../model/objects.js';
import { differences } from './differences.js';
import { invalid } from './refusal.js';
import { checkDistinct } from './registrations.js';

/** An application's OpenID Connect settings, as a request changes them. */
export type OAuthProperties = Patch<ClientSettings & ApiSettings & ClaimSettings>;

type Settings = ClientSettings & ApiSettings;

const SWITCHES = [
  'isFallbackPublicClient',
  'enableIdTokenIssuance',
  'enableAccessTokenIssuance',
] as const;
const TEXT_LISTS = [
  'spaRedirectUris',
  'publicClientRedirectUris',
  'knownClientApplications',
] as const;

/** Checks the settings as a request would leave them. */
export function checkOAuthSettings(after: Patch<Settings & Pick<Application, 'replyUrls'>>): void {
  const uris = [after.replyUrls, after.spaRedirectUris, after.publicClientRedirectUris];
  const seen = new Set<string>();
  for (const uri of uris.flatMap((list) => list ?? [])) {
    if (seen.has(uri)) {
      throw invalid(`The redirect URI '${uri}' may be listed only once, on one platform.`);
    }
    seen.add(uri);
  }
  const scopes = after.oauth2PermissionScopes ?? [];
  const ids = scopes.map(({ id }) => id);
  checkDistinct('api.oauth2PermissionScopes', ids);
  checkDistinct(
    'api.oauth2PermissionScopes',
    scopes.map(({ value }) => fold(value)),
  );
  checkDistinct('api.knownClientApplications', after.knownClientApplications ?? []);
  const clients = after.preAuthorizedApplications ?? [];
  checkDistinct(
    'api.preAuthorizedApplications',
    clients.map(({ appId }) => appId),
  );
  for (const { appId, delegatedPermissionIds } of clients) {
    checkDistinct('delegatedPermissionIds', delegatedPermissionIds);
    const unknown = delegatedPermissionIds.find((id) => !ids.includes(id));
    if (unknown) {
      throw invalid(
        `Property 'api.preAuthorizedApplications' gives ${appId} the scope ${unknown}, which 'api.oauth2PermissionScopes' would not have. Change the two together.`,
      );
    }
  }
}

/** A request changes only those lists of `optionalClaims` that it names. */
export function withMergedClaims<Properties extends OAuthProperties>(
  current: ClaimSettings,
  properties: Properties,
): Properties {
  if (!properties.optionalClaims) return properties;
  const lists = differences({}, { ...current.optionalClaims, ...properties.optionalClaims });
  return { ...properties, optionalClaims: Object.keys(lists).length > 0 ? lists : null };
}

/** A scope with a new value is a new scope, since consents and tokens name it by its value. */
function keptScope(scope: PermissionScope, wanted: readonly PermissionScope[]): PermissionScope[] {
  const next = wanted.find(({ id, value }) => id === scope.id && fold(value) === fold(scope.value));
  if (!next) return [];
  const type = next.type === 'Admin' ? 'Admin' : scope.type;
  return [{ ...scope, type, isEnabled: scope.isEnabled && next.isEnabled }];
}

function keptClient(
  { appId, delegatedPermissionIds: ids }: PreAuthorizedApplication,
  wanted: readonly PreAuthorizedApplication[],
): PreAuthorizedApplication[] {
  const next = wanted.find((client) => client.appId === appId)?.delegatedPermissionIds;
  return next ? [{ appId, delegatedPermissionIds: ids.filter((id) => next.includes(id)) }] : [];
}

/**
 * Returns the part of a change that takes access away, and nothing of what it adds: each setting as
 * both the old and the new value allow it.
 */
export function restrictionsIn(current: Settings, wanted: Patch<Settings>): Patch<Settings> {
  const kept: { -readonly [Name in keyof Settings]?: Settings[Name] | null } = {};
  for (const name of SWITCHES) {
    if (current[name] && !wanted[name]) kept[name] = wanted[name];
  }
  for (const name of TEXT_LISTS) {
    const texts = wanted[name];
    if (texts !== undefined) kept[name] = current[name]?.filter((text) => texts?.includes(text));
  }
  const { oauth2PermissionScopes: scopes, preAuthorizedApplications: clients } = wanted;
  if (scopes !== undefined) {
    kept.oauth2PermissionScopes = current.oauth2PermissionScopes?.flatMap((scope) =>
      keptScope(scope, scopes ?? []),
    );
  }
  if (clients !== undefined) {
    kept.preAuthorizedApplications = current.preAuthorizedApplications?.flatMap((client) =>
      keptClient(client, clients ?? []),
    );
  }
  return differences(current, kept);
}
