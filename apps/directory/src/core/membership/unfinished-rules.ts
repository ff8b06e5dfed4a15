import { isCatchingUp, type Group } from '#domain';
import type { DirectoryStore } from '#storage';
import { StateReader } from '../state/state-reader.js';

/** Returns the groups whose rule has yet to be applied to some of the tenant's users. */
export async function groupsCatchingUp(store: DirectoryStore, log: string): Promise<Group[]> {
  const state = new StateReader(store, log);
  const ids = (await state.links({ relation: 'rule', from: log })).map(({ to }) => to);
  return (await state.findAll(ids, 'group')).filter(isCatchingUp);
}

/** Says whether a group that is catching up may still hold members who do not meet its rule. */
export function isRemoving({ ruleProgress }: Group): boolean {
  return ruleProgress?.stage !== 'adding';
}

export async function countRemoving(store: DirectoryStore, log: string): Promise<number> {
  return (await groupsCatchingUp(store, log)).filter(isRemoving).length;
}
