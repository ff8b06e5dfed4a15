import { createRequire } from 'node:module';
import type BetterSqlite3 from 'better-sqlite3';
import { MissingDriverError } from '../contracts/errors.js';

export type Connection = BetterSqlite3.Database;
export type Statement = BetterSqlite3.Statement;

// No one version of better-sqlite3 runs on every supported Node. 13 crashes on Node 20. Compiled
// for Node 24.19 or later, 12 aborts the process when a statement is garbage-collected.
const DRIVER =
  parseInt(process.versions.node) >= 24
    ? { name: 'better-sqlite3-13', remedy: 'Install Tenantry again, with --ignore-scripts' }
    : { name: 'better-sqlite3', remedy: 'Install Tenantry again, and let its install script run' };

/** Loads on first use, so that cluster mode runs without it. */
export function loadDriver(): typeof BetterSqlite3 {
  try {
    const Database = createRequire(import.meta.url)(DRIVER.name) as typeof BetterSqlite3;
    // The compiled part is looked for only when a database is opened.
    new Database(':memory:').close();
    return Database;
  } catch (cause) {
    const [fault] = (cause as Error).message.split('\n');
    throw new MissingDriverError(
      `SQLite's driver, the package ${DRIVER.name}, does not load on Node ${process.versions.node} (${fault}). ${DRIVER.remedy}: see "Installing elsewhere" in the README.`,
      { cause },
    );
  }
}
