import { createRequire } from 'node:module';
import type BetterSqlite3 from 'better-sqlite3';

// No one version of better-sqlite3 runs on every supported Node. 13 crashes on Node 20. Compiled
// for Node 24.19 or later, 12 aborts the process when a statement is garbage-collected.
const PACKAGE = parseInt(process.versions.node) >= 24 ? 'better-sqlite3-13' : 'better-sqlite3';

export const Database = createRequire(import.meta.url)(PACKAGE) as typeof BetterSqlite3;
export type Connection = BetterSqlite3.Database;
export type Statement = BetterSqlite3.Statement;
