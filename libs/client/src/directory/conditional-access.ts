import { ACCESS_PATHS, fold } from '#domain';
import type { SecurityDefaultsResponse } from '#schema';
import { Failure, printable } from '#terminal';
import type { Api } from '../connection/api.js';

export const POLICIES_PATH = `/${ACCESS_PATHS.policies}`;
export const LOCATIONS_PATH = `/${ACCESS_PATHS.locations}`;
export const SECURITY_DEFAULTS_PATH = `/${ACCESS_PATHS.securityDefaults}`;

export async function hasSecurityDefaults(graph: Api): Promise<boolean> {
  return (await graph.get<SecurityDefaultsResponse>(SECURITY_DEFAULTS_PATH)).isEnabled;
}

/** The policy or named location that has this id or name, if any has. It throws if several have. */
export function ruleNamed<Rule extends { readonly id: string; readonly displayName: string }>(
  rules: readonly Rule[],
  name: string,
): Rule | undefined {
  const byId = rules.find(({ id }) => id === fold(name));
  const matches = byId ? [byId] : rules.filter((rule) => fold(rule.displayName) === fold(name));
  if (matches.length <= 1) return matches[0];
  const ids = matches.map(({ id }) => id).join(', ');
  throw new Failure(`"${printable(name)}" names more than one object: ${ids}.`);
}

/** The body that gives a named location these ranges. */
export function rangesBody(
  ranges: readonly string[] | undefined,
): { cidrAddress: string }[] | undefined {
  return ranges?.map((cidrAddress) => ({ cidrAddress }));
}
