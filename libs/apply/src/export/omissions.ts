import {
  assignmentsOf,
  collectionPath,
  FIRST_CLIENT,
  grantsMatching,
  RESTORABLE_KINDS,
  type Entry,
} from '#client';
import { GRAPH_APP_ID } from '#domain';
import { plural } from '#terminal';
import { comesWithTenant, type Inventory } from './inventory.js';
import { FATES } from './kinds.js';

/** Reports the kinds of thing that a tenant can have and that no entry of the file stands for. */
export async function reportOthers(inventory: Inventory): Promise<void> {
  const { graph, all, domain } = inventory;
  const count = async (path: string): Promise<number> =>
    (await graph.list<Entry>(`${path}?$top=999&$select=id`)).length;
  const report = (amount: number, noun: string, rest: string): void => {
    if (amount > 0) inventory.omit(`${plural(amount, noun)}${rest}`);
  };
  inventory.omit(
    'Passwords, second factors, client secrets, symmetric keys and SCIM tokens: apply generates all but second factors anew.',
  );
  inventory.omit(
    `The id of admin@${domain}, and ${FIRST_CLIENT}: a new tenant comes with its own.`,
  );
  inventory.omit('The log, and the names and ids by which SCIM clients know users and groups.');
  const synced = [...all.users, ...all.groups].filter((each) => each.onPremisesSyncEnabled);
  report(synced.length, 'link', ' to DirSync: apply makes those users and groups ordinary ones.');
  for (const fate of Object.values(FATES)) {
    if (typeof fate === 'string' || 'under' in fate) continue;
    report((await graph.list(fate.path)).length, fate.leftOut, `: ${fate.because}.`);
  }
  let deleted = 0;
  for (const kind of RESTORABLE_KINDS)
    deleted += await count(collectionPath(kind, { deleted: true }));
  report(deleted, 'deleted item', '.');
  for (const principal of all.principals.filter(comesWithTenant)) {
    const { id, appId, displayName } = principal;
    const rest = ` to ${displayName}, which comes with the tenant.`;
    const assigned = await assignmentsOf(graph, principal);
    // A client's permissions on Graph are in that client's entry.
    const others = assigned.filter(
      (each) => appId !== GRAPH_APP_ID || each.principalType !== 'ServicePrincipal',
    );
    report(others.length, 'assignment', rest);
    report((await grantsMatching(graph, { clientId: id })).length, 'consent', rest);
  }
}
