import { GRAPH_APP_ID } from '../model/built-in.js';
import { isSignInScope } from '../model/graph-scopes.js';
import type { AccessTarget } from './conditions.js';

/** A resource that a token would be for. */
export interface WantedResource {
  readonly appId: string;
  /** All that the token would carry, which includes what was consented to earlier. */
  readonly scopes: readonly string[];
}

/**
 * What policies see of a request: its client and its resources. Nearly every client has a token for
 * Graph. If that counted however little it opened, no client could be excluded from a policy.
 */
export function accessTargetOf(
  clientAppId: string,
  resources: readonly WantedResource[],
): AccessTarget {
  const appIds = [clientAppId];
  let incidentalAppId: string | undefined;
  for (const { appId, scopes } of resources) {
    const beyondSignIn = scopes.filter((value) => !isSignInScope(value));
    if (appId !== GRAPH_APP_ID || beyondSignIn.some((value) => value !== 'User.Read')) {
      appIds.push(appId);
    } else if (beyondSignIn.length > 0) incidentalAppId = appId;
  }
  return { appIds, incidentalAppId };
}
