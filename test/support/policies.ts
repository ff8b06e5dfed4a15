import { unique, type TestTenant } from './tenant.js';

export const POLICIES = '/identity/conditionalAccess/policies';
export const LOCATIONS = '/identity/conditionalAccess/namedLocations';
export const WHAT_IF = '/identity/conditionalAccess/evaluate';
export const SECURITY_DEFAULTS = '/policies/identitySecurityDefaultsEnforcementPolicy';

export const MFA = { grantControls: { operator: 'OR', builtInControls: ['mfa'] } };
export const BLOCK = { grantControls: { operator: 'OR', builtInControls: ['block'] } };
export const EVERY_TIME = {
  sessionControls: { signInFrequency: { isEnabled: true, frequencyInterval: 'everyTime' } },
};
export const HOURLY = {
  sessionControls: { signInFrequency: { isEnabled: true, value: 1, type: 'hours' } },
};

/** An enabled policy, which is for all users and applications unless `conditions` say otherwise. */
export function newPolicy(controls: object, conditions: object = {}) {
  return {
    displayName: unique('Policy '),
    state: 'enabled',
    conditions: {
      users: { includeUsers: ['All'] },
      applications: { includeApplications: ['All'] },
      ...conditions,
    },
    ...controls,
  };
}

export function newLocation(ranges: string[], isTrusted = false) {
  return {
    '@odata.type': '#microsoft.graph.ipNamedLocation',
    displayName: unique('Location '),
    isTrusted,
    ipRanges: ranges.map((cidrAddress) => ({
      '@odata.type': '#microsoft.graph.iPv4CidrRange',
      cidrAddress,
    })),
  };
}

/** Returns once SYNC has applied the policy. */
export function addPolicy(tenant: TestTenant, controls: object, conditions?: object) {
  return tenant.applied.post(POLICIES, newPolicy(controls, conditions));
}
