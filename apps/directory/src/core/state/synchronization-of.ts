import { uniqueName, type SynchronizationJob, type SynchronizationTarget } from '#domain';
import type { StateReader } from './state-reader.js';

export function targetOf(
  state: StateReader,
  principalId: string,
): Promise<SynchronizationTarget | undefined> {
  return state.findByName(uniqueName.synchronizationTarget(principalId), 'synchronizationTarget');
}

export function jobOf(
  state: StateReader,
  principalId: string,
): Promise<SynchronizationJob | undefined> {
  return state.findByName(uniqueName.synchronizationJob(principalId), 'synchronizationJob');
}
