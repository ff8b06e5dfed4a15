import { createRequire } from 'node:module';
import type BetterSqlite3 from 'better-sqlite3';
import { MissingDriverError } from '../contracts/errors.js';

export type Connection = BetterSqlite3.Database;
export type Statement = BetterSqlite3.Statement;

// No one version of better-sqlite3 runs on every supported Node. 13 crashes on Node 20. Compiled
// for Node 24.19 or later, 12 aborts the process when a statement is garbage-collected.
const DRIVER =
  parseInt(process.versions.node) >= 24
    ? { name: 'better-sqlite3-13', remedy: "Install Tenantry's tarball with --ignore-scripts" }
    : { name: 'better-sqlite3', remedy: 'Install it, or run "npm rebuild better-sqlite3"' };

/** Loads on first use, so that cluster mode runs without it. */
export function loadDriver(): typeof BetterSqlite3 {
  try {
    const Database = createRequire(import.meta.url)(DRIVER.name) as typeof BetterSqlite3;
    // The compiled part is looked for only when a database is opened.
    new Database(':memory:').close();
    return Database;
  } catch (cause) {
    // Node's messages wrap over lines, and go on to a list of paths or to advice of their own.
    const [fault] = (cause as Error).message.replaceAll('\n', ' ').split(/\. | Require stack:/);
    throw new MissingDriverError(
      `SQLite's driver, the package ${DRIVER.name}, does not load on Node ${process.versions.node} (${fault}). ${DRIVER.remedy}: see "Install" in the README.`,
      { cause },
    );
  }
}
