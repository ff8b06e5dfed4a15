/** A backup that goes over HTTP is held in memory. The command line streams one of any size. */
export const MOST_BACKUP_BYTES = 16 * 2 ** 20;
