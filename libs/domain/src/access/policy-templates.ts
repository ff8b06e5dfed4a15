import { ROLE_TEMPLATES } from '../model/role-templates.js';
import type { PolicyOutline } from './policy-outline.js';

/** Common policies to begin from, by the names that the command line has for them. */
export const POLICY_TEMPLATES = {
  administrators: {
    displayName: 'Second factor for administrators',
    includeRoles: ROLE_TEMPLATES.map(({ id }) => id),
    grant: 'mfa',
  },
  everyone: { displayName: 'Second factor for everyone', includeUsers: ['All'], grant: 'mfa' },
  away: {
    displayName: 'Second factor away from trusted locations',
    includeUsers: ['All'],
    includeLocations: ['All'],
    excludeLocations: ['AllTrusted'],
    grant: 'mfa',
  },
  'password-grant': {
    displayName: 'Block the password grant',
    includeUsers: ['All'],
    clientAppTypes: ['other'],
    grant: 'block',
  },
} as const satisfies Record<string, Partial<PolicyOutline>>;

export type PolicyTemplateName = keyof typeof POLICY_TEMPLATES;
