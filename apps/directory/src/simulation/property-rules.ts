// Entra's refusals that go by the properties which a request names.
import { invalid, type ObjectType } from '#domain';
import { badValue } from '#schema';
import { propertyIn } from './request-parts.js';

/** The writable properties that Tenantry adds to Graph's. */
const ADDED: Partial<Record<ObjectType, readonly string[]>> = {
  user: ['signInBlocked'],
  application: ['web.backChannelLogoutUrl'],
  servicePrincipal: ['tokenPolicy'],
};

function asksForGeneratedKey(key: unknown): boolean {
  const isSymmetric = String(propertyIn(key, 'type')).toLowerCase() === 'symmetric';
  return isSymmetric && !propertyIn(key, 'key') && !propertyIn(key, 'keyId');
}

/** A null is let through, because a client that sends back what it read here has one. */
export function additionRefusal(type: ObjectType, body: unknown): Error | undefined {
  const added = ADDED[type]?.find((path) => path.split('.').reduce(propertyIn, body));
  if (added) return invalid(`Invalid property '${added}'.`);
  const keys = [propertyIn(body, 'keyCredentials'), propertyIn(body, 'keyCredential')].flat();
  return keys.some(asksForGeneratedKey) ? badValue('key', 'it cannot be empty') : undefined;
}
