import { NewerFormatError } from './contracts/errors.js';

/** The migrations still to run. The one at index n takes a store from format n to n + 1. */
export function pendingMigrations<Migration>(
  store: string,
  version: number,
  migrations: readonly Migration[],
): Migration[] {
  if (version > migrations.length) {
    throw new NewerFormatError(
      `${store} is in format ${version}, and this release reads formats up to ` +
        `${migrations.length}. Run the release that wrote it, or a later one.`,
    );
  }
  return migrations.slice(version);
}
