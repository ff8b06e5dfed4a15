import { accessRulesAmong, type AccessRules, type DirectoryObject } from '#domain';
import type { DirectoryStore } from '#storage';
import { allObjects } from './all-objects.js';

/** A tenant's conditional access as it is committed, with the oldest policy and location first. */
export async function accessRulesOf(store: DirectoryStore, tenantId: string): Promise<AccessRules> {
  const types = ['conditionalAccessPolicy', 'namedLocation', 'organization'] as const;
  const objects = await allObjects(store, tenantId, { types });
  const order = ({ createdDateTime, id }: DirectoryObject): string => createdDateTime + id;
  return accessRulesAmong(objects.sort((a, b) => (order(a) < order(b) ? -1 : 1)));
}
