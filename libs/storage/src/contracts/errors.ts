/** The store can't be reached or can't take the write. A write may or may not have been stored. */
export class StoreUnavailableError extends Error {
  override readonly name = 'StoreUnavailableError';
}

/** Another writer got there first, and nothing was stored. Load again and decide again. */
export class AppendConflictError extends Error {
  override readonly name = 'AppendConflictError';
}

/** The store's address, credentials or configuration are wrong, and waiting won't mend them. */
export class StoreSetupError extends Error {
  override readonly name = 'StoreSetupError';
}

/** The data was written by a later release. */
export class NewerFormatError extends Error {
  override readonly name = 'NewerFormatError';
}

/** The store's driver is not installed, or not for this Node. */
export class MissingDriverError extends Error {
  override readonly name = 'MissingDriverError';
}
