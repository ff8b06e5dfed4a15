import { FLOW_TYPES, type AttributeMapping, type Mappings } from '#domain';
import { ENTERPRISE_SCHEMA } from '../paths/urns.js';

export const MANAGER_PATH = `${ENTERPRISE_SCHEMA}:manager`;

const from = (attribute: string, target: string): AttributeMapping => ({
  source: `[${attribute}]`,
  target,
});

export const DEFAULT_MAPPINGS: Mappings = {
  user: {
    enabled: true,
    flowTypes: FLOW_TYPES,
    attributes: [
      { ...from('userPrincipalName', 'userName'), matchingPriority: 1 },
      { source: 'Not([IsSoftDeleted])', target: 'active' },
      from('mailNickname', 'externalId'),
      from('displayName', 'displayName'),
      from('givenName', 'name.givenName'),
      from('surname', 'name.familyName'),
      from('jobTitle', 'title'),
      from('mail', 'emails[type eq "work"].value'),
      from('telephoneNumber', 'phoneNumbers[type eq "work"].value'),
      from('mobile', 'phoneNumbers[type eq "mobile"].value'),
      from('facsimileTelephoneNumber', 'phoneNumbers[type eq "fax"].value'),
      from('streetAddress', 'addresses[type eq "work"].streetAddress'),
      from('city', 'addresses[type eq "work"].locality'),
      from('state', 'addresses[type eq "work"].region'),
      from('postalCode', 'addresses[type eq "work"].postalCode'),
      from('country', 'addresses[type eq "work"].country'),
      from('employeeId', `${ENTERPRISE_SCHEMA}:employeeNumber`),
      from('department', `${ENTERPRISE_SCHEMA}:department`),
      from('manager', MANAGER_PATH),
    ],
  },
  group: {
    enabled: true,
    flowTypes: FLOW_TYPES,
    attributes: [
      { ...from('displayName', 'displayName'), matchingPriority: 1 },
      from('objectId', 'externalId'),
      from('members', 'members'),
    ],
  },
};
