import { WATCHABLE, type WatchableType, type Watched } from '#domain';
import { APPLICATION, GROUP, SERVICE_PRINCIPAL, USER, type Kind } from './kinds.js';

export const SUBSCRIPTIONS_PATH = '/subscriptions';
export const USUAL_CHANGE_TYPE = 'updated,deleted';

export const WATCHED_KINDS: Readonly<Record<WatchableType, Kind>> = {
  user: USER,
  group: GROUP,
  application: APPLICATION,
  servicePrincipal: SERVICE_PRINCIPAL,
};

export function resourceOf({ type, id, members }: Watched): string {
  return [WATCHABLE[type].collection, id, members && 'members'].filter(Boolean).join('/');
}
