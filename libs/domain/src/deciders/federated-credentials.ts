import { event, type NewEvent } from '../events/event.js';
import type { Application } from '../model/applications.js';
import type { FederatedCredential } from '../model/credentials.js';
import { fold } from '../model/names.js';
import { same } from './differences.js';
import { invalid, Refusal } from './refusal.js';

export const MOST_FEDERATED_CREDENTIALS = 20;

/** The tokens that a credential accepts. */
export type WorkloadTrust = Pick<FederatedCredential, 'issuer' | 'subject' | 'audiences'>;

export function isSameTrust(a: WorkloadTrust, b: WorkloadTrust): boolean {
  return a.issuer === b.issuer && a.subject === b.subject && same(a.audiences, b.audiences);
}

/** Refuses a credential that cannot stand beside the application's `others`. */
export function checkFederatedCredential(
  { name, issuer, subject }: Pick<FederatedCredential, 'name' | 'issuer' | 'subject'>,
  others: readonly Pick<FederatedCredential, 'name' | 'issuer' | 'subject'>[],
): void {
  if (others.some((other) => fold(other.name) === fold(name))) {
    throw new Refusal('conflict', `A federated credential named '${name}' exists already.`);
  }
  const twin = others.find((other) => other.issuer === issuer && other.subject === subject);
  if (twin) {
    throw invalid(`The federated credential '${twin.name}' has this issuer and subject already.`);
  }
  if (others.length >= MOST_FEDERATED_CREDENTIALS) {
    const most = MOST_FEDERATED_CREDENTIALS;
    throw invalid(`An application may have at most ${most} federated credentials.`);
  }
}

export function decideRemoveFederatedCredential(application: Application, id: string): NewEvent[] {
  return [event('FederatedCredentialRemoved', application, { key: id })];
}

/**
 * Adds a credential, or replaces the one with its id. The tokens that the old one accepted are
 * revoked first, so that this part does not wait for the provisioning delay.
 */
export function decidePutFederatedCredential(
  application: Application,
  item: FederatedCredential,
): NewEvent[] {
  const held = application.federatedIdentityCredentials ?? [];
  const before = held.find(({ id }) => id === item.id);
  if (same(before, item)) return [];
  const others = held.filter((each) => each !== before);
  checkFederatedCredential(item, others);
  if (before && isSameTrust(before, item)) {
    return [event('FederatedCredentialDescribed', application, { item })];
  }
  return [
    ...(before ? decideRemoveFederatedCredential(application, item.id) : []),
    event('FederatedCredentialAdded', application, { item }),
  ];
}
