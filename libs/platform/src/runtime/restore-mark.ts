import type { WrappedKey } from '#secrets';
import { SettingsError } from '#settings';

/** Stands in for the data keys until a restore is whole. No role can start without those. */
export const RESTORE_MARK: WrappedKey = { id: 'unfinished-restore', wrapped: '' };

export function hasRestoreMark(keys: readonly WrappedKey[]): boolean {
  return keys.some(({ id }) => id === RESTORE_MARK.id);
}

export function refuseUnfinishedRestore(keys: readonly WrappedKey[]): void {
  if (!hasRestoreMark(keys)) return;
  throw new SettingsError(
    'A restore of this data has not finished. If it was interrupted, run `tenantry restore` again.',
  );
}
