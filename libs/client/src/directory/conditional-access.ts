import { ACCESS_PATHS } from '#domain';
import type { SecurityDefaultsResponse } from '#schema';
import type { Api } from '../connection/api.js';

export const POLICIES_PATH = `/${ACCESS_PATHS.policies}`;
export const LOCATIONS_PATH = `/${ACCESS_PATHS.locations}`;
export const SECURITY_DEFAULTS_PATH = `/${ACCESS_PATHS.securityDefaults}`;

export async function hasSecurityDefaults(graph: Api): Promise<boolean> {
  return (await graph.get<SecurityDefaultsResponse>(SECURITY_DEFAULTS_PATH)).isEnabled;
}

/** The body that gives a named location these ranges. */
export function rangesBody(
  ranges: readonly string[] | undefined,
): { cidrAddress: string }[] | undefined {
  return ranges?.map((cidrAddress) => ({ cidrAddress }));
}
