import {
  decideAddDomain,
  decideBranding,
  decidePasswordResetPolicy,
  decidePutLocation,
  decidePutPolicy,
  decideRemoveDomain,
  decideSecurityDefaults,
  decideUnfederate,
  decideUpdateDomain,
  decideUserConsent,
  fold,
  idsNamedBy,
  live,
  updated,
  type Branding,
  type ConditionalAccessPolicy,
  type Domain,
  type NamedLocation,
  type Organization,
  type Patch,
} from '#domain';
import type { Filter } from '#odata';
import type { UnitOfWork } from '../../core/commits/unit-of-work.js';
import { eachObject } from '../../core/state/all-objects.js';
import { changeRules } from '../conditional-access/rules-handler.js';
import { domainState } from '../domains/domain.commands.js';
import { federate } from '../domains/federation.commands.js';
import { updateTenant } from '../organization/organization.commands.js';
import { heldLogo, pastLogo } from './past-logo.js';

export async function putPolicy(work: UnitOfWork, policy: ConditionalAccessPolicy): Promise<void> {
  const { id, objectType, createdDateTime, modifiedDateTime, ...definition } = policy;
  const held = await work.tenant.find(id, objectType);
  const named = await work.tenant.pickFrom(idsNamedBy(definition), (object) => object);
  await changeRules(work, (rules) =>
    decidePutPolicy({ rules, held, named }, { id, definition, time: work.time }),
  );
}

export function putLocation(work: UnitOfWork, location: NamedLocation): Promise<void> {
  const { id, displayName, isTrusted, ipRanges } = location;
  const definition = { displayName, isTrusted, ipRanges };
  return changeRules(work, (rules) =>
    decidePutLocation(rules, { id, definition, time: work.time }),
  );
}

/** The ids that a query finds, and those that this commit has touched, which the query cannot see. */
async function candidates(
  work: UnitOfWork,
  type: 'user' | 'domain',
  filter: Filter,
): Promise<string[]> {
  const ids = work.uncommitted.flatMap((event) => (event.objecttype === type ? event.subject : []));
  const selection = { types: [type], filter };
  for await (const { id } of eachObject(work.store, work.tenantId, selection)) ids.push(id);
  return [...new Set(ids)];
}

export async function removeDomain(work: UnitOfWork, domain: Domain): Promise<void> {
  const ending = async (
    type: 'user' | 'domain',
    property: string,
    value: string,
  ): Promise<number> => {
    const ids = await candidates(work, type, { kind: 'endswith', property, value });
    const found = await work.tenant.pickFrom(ids, (object) => {
      const name = 'userPrincipalName' in object ? object.userPrincipalName : object.id;
      return (live(object, type) && fold(name).endsWith(value)) || undefined;
    });
    return found.length;
  };
  const users = await ending('user', 'userPrincipalName', `@${domain.id}`);
  const subdomains = await ending('domain', 'id', `.${domain.id}`);
  await work.recordInBoth(decideRemoveDomain({ domain, users, subdomains }));
}

/** It has its former token, so a TXT record that is still there verifies it again. */
export async function addDomainAgain(work: UnitOfWork, removed: Domain): Promise<void> {
  const { id, verificationToken, passwordNotificationWindowInDays, supportedServices } = removed;
  await work.recordInBoth(decideAddDomain(await domainState(work, id), verificationToken));
  const profile = { passwordNotificationWindowInDays, supportedServices };
  await work.record(updated('DomainUpdated', await work.tenant.require(id, 'domain'), profile));
}

export async function setDomain(
  work: UnitOfWork,
  domain: Domain,
  wanted: Patch<Domain>,
): Promise<void> {
  const { federation, isDefault, passwordNotificationWindowInDays, supportedServices } = wanted;
  if (federation === null) await work.record(decideUnfederate(domain));
  else if (federation) await federate(work, domain, federation);
  if (isDefault != null) {
    const ids = await candidates(work, 'domain', {
      kind: 'eq',
      property: 'isDefault',
      value: true,
    });
    const defaults = (await work.tenant.findAll(ids, 'domain')).filter((each) => each.isDefault);
    await work.record(decideUpdateDomain({ domain, defaults }, { isDefault }));
  }
  const profile = { passwordNotificationWindowInDays, supportedServices };
  await work.record(updated('DomainUpdated', domain, profile));
}

async function setBranding(
  work: UnitOfWork,
  organization: Organization,
  { logoDigest, ...look }: Branding,
): Promise<void> {
  const { id } = organization;
  const cleared = Object.fromEntries(
    Object.keys(organization.branding ?? {}).map((key) => [key, null]),
  );
  const logo = (await pastLogo(work, id, logoDigest)) ?? null;
  await work.record(
    decideBranding(organization, await heldLogo(work, id), { ...cleared, ...look, logo }),
  );
}

export async function setOrganization(
  work: UnitOfWork,
  organization: Organization,
  wanted: Patch<Organization>,
): Promise<void> {
  const { displayName, branding, syncDelay, simulation, ...rest } = wanted;
  const { securityDefaultsEnabled, userConsentDisabled, passwordResetEnabled, ...profile } = rest;
  await work.record(updated('OrganizationUpdated', organization, profile));
  if (displayName) await updateTenant(work, { displayName });
  if (branding !== undefined) await setBranding(work, organization, branding ?? {});
  if (userConsentDisabled !== undefined) {
    await work.record(decideUserConsent(organization, !userConsentDisabled));
  }
  if (passwordResetEnabled !== undefined) {
    await work.record(decidePasswordResetPolicy(organization, passwordResetEnabled === true));
  }
  if (securityDefaultsEnabled === undefined) return;
  const isEnabled = securityDefaultsEnabled === true;
  await changeRules(work, (rules) => decideSecurityDefaults(rules, organization, isEnabled));
}
