/** A staged log's name begins with this, which sorts after every other log's name. */
export const STAGED = '~';

/**
 * The name under which a log's replacement is loaded. It can be read and appended to by that name,
 * but no list of logs shows it, so no role acts on a history that is only partly there.
 */
export function stagedLog(log: string): string {
  return STAGED + log;
}

/** Returns the log that a staged log will replace, and any other log as it is. */
export function unstaged(log: string): string {
  return log.startsWith(STAGED) ? log.slice(STAGED.length) : log;
}
