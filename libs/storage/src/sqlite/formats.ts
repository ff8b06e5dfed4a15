import type { FileFormat } from './database-file.js';

/** Every file has this table, which counts the purges, and how many of them have been scrubbed. */
const PURGES_1 = `
  CREATE TABLE purges (made INTEGER NOT NULL, scrubbed INTEGER NOT NULL, steps INTEGER NOT NULL) STRICT;
  INSERT INTO purges VALUES (0, 0, 0);`;

/**
 * Rows name their log by number, and numbers are never reused. Dropping a log clears its name,
 * which hides all of its rows at once; they are then removed in steps.
 */
const LOG_1 = `
  CREATE TABLE logs (
    number INTEGER PRIMARY KEY AUTOINCREMENT,
    name TEXT UNIQUE,
    epoch TEXT NOT NULL,
    position INTEGER NOT NULL,
    published INTEGER NOT NULL,
    behind_since INTEGER
  ) STRICT;
  CREATE INDEX logs_unpublished ON logs (behind_since) WHERE behind_since IS NOT NULL;

  CREATE TABLE events (
    log INTEGER NOT NULL,
    position INTEGER NOT NULL,
    at INTEGER NOT NULL,
    subject TEXT NOT NULL,
    type TEXT NOT NULL,
    body TEXT NOT NULL
  ) STRICT;
  CREATE UNIQUE INDEX events_by_position ON events (log, position);
  CREATE INDEX events_by_subject ON events (log, subject, position);
  CREATE INDEX events_by_type ON events (log, type, position);

  CREATE TABLE objects (
    number INTEGER PRIMARY KEY,
    log INTEGER NOT NULL,
    id TEXT NOT NULL,
    scope TEXT NOT NULL,
    deleted_at TEXT,
    fields TEXT NOT NULL,
    body TEXT NOT NULL
  ) STRICT;
  CREATE UNIQUE INDEX objects_by_id ON objects (log, id);
  CREATE INDEX objects_deleted ON objects (deleted_at) WHERE deleted_at IS NOT NULL;

  CREATE TABLE terms (
    log INTEGER NOT NULL,
    scope TEXT NOT NULL,
    property TEXT NOT NULL,
    key TEXT NOT NULL,
    object INTEGER NOT NULL,
    previous TEXT,
    PRIMARY KEY (log, scope, property, key)
  ) STRICT, WITHOUT ROWID;

  CREATE TABLE links (
    log INTEGER NOT NULL,
    "from" TEXT NOT NULL,
    relation TEXT NOT NULL,
    "to" TEXT NOT NULL,
    PRIMARY KEY (log, "from", relation, "to")
  ) STRICT, WITHOUT ROWID;
  CREATE INDEX links_inward ON links (log, "to", relation, "from");

  CREATE TABLE claims (
    log INTEGER NOT NULL,
    name TEXT NOT NULL,
    id TEXT NOT NULL,
    PRIMARY KEY (log, name)
  ) STRICT, WITHOUT ROWID;`;

/**
 * A space is a set of rows that is dropped as one: a generation of a log's projected rows, or its
 * inbox and receipts. Like a dropped log, it is hidden at once and removed in steps.
 */
const PROJECTIONS_1 = `
  CREATE TABLE checkpoints (
    log TEXT PRIMARY KEY,
    version INTEGER NOT NULL,
    wake_at REAL,
    body TEXT NOT NULL
  ) STRICT, WITHOUT ROWID;
  CREATE INDEX checkpoints_due ON checkpoints (wake_at) WHERE wake_at IS NOT NULL;

  CREATE TABLE spaces (
    number INTEGER PRIMARY KEY AUTOINCREMENT,
    log TEXT,
    name TEXT NOT NULL,
    UNIQUE (log, name)
  ) STRICT;

  CREATE TABLE projected (
    space INTEGER NOT NULL,
    owner TEXT NOT NULL,
    slot TEXT NOT NULL,
    key TEXT NOT NULL,
    value TEXT
  ) STRICT;
  CREATE UNIQUE INDEX projected_by_owner ON projected (space, owner, slot);
  CREATE INDEX projected_by_key ON projected (space, key);

  CREATE TABLE inbox (
    space INTEGER NOT NULL,
    position INTEGER NOT NULL,
    subject TEXT NOT NULL,
    delayed INTEGER NOT NULL,
    due_at REAL NOT NULL,
    body TEXT NOT NULL
  ) STRICT;
  CREATE UNIQUE INDEX inbox_by_position ON inbox (space, position);
  CREATE INDEX inbox_by_subject ON inbox (space, subject, position);
  CREATE INDEX inbox_by_due ON inbox (space, delayed, due_at, position);

  CREATE TABLE receipts (
    space INTEGER NOT NULL,
    subject TEXT NOT NULL,
    position INTEGER NOT NULL,
    body TEXT NOT NULL,
    PRIMARY KEY (space, subject, position)
  ) STRICT, WITHOUT ROWID;

  CREATE TABLE workers (id TEXT PRIMARY KEY, body TEXT NOT NULL) STRICT, WITHOUT ROWID;

  CREATE TABLE rejected (
    place TEXT NOT NULL UNIQUE,
    at REAL NOT NULL,
    body TEXT NOT NULL
  ) STRICT;`;

const EXPIRING_1 = `
  CREATE TABLE entries (
    key TEXT NOT NULL UNIQUE,
    expires_at REAL NOT NULL,
    value TEXT NOT NULL
  ) STRICT;
  CREATE INDEX entries_by_expiry ON entries (expires_at);

  CREATE TABLE sign_ins (
    tenant TEXT NOT NULL,
    at REAL NOT NULL,
    id TEXT NOT NULL,
    outcome TEXT NOT NULL,
    app TEXT,
    user TEXT,
    expires_at REAL NOT NULL,
    body TEXT NOT NULL
  ) STRICT;
  CREATE UNIQUE INDEX sign_ins_by_time ON sign_ins (tenant, at, id);
  CREATE INDEX sign_ins_by_app ON sign_ins (tenant, app, at, id) WHERE app IS NOT NULL;
  CREATE INDEX sign_ins_by_user ON sign_ins (tenant, user, at, id) WHERE user IS NOT NULL;
  CREATE INDEX sign_ins_failed ON sign_ins (tenant, at, id) WHERE outcome = 'failure';
  CREATE INDEX sign_ins_by_expiry ON sign_ins (expires_at);`;

const KEYRING_1 = `CREATE TABLE keys (id TEXT NOT NULL UNIQUE, wrapped TEXT NOT NULL) STRICT;`;

/** A query must repeat this condition exactly to use the index of feeds. */
export const IS_FEED = "scope IN ('synchronizationJob', 'subscription')";

const LOG_2 = `
  CREATE INDEX objects_feeds ON objects (log, id) WHERE ${IS_FEED};
  ALTER TABLE logs ADD flushed INTEGER NOT NULL DEFAULT 0;`;

/** What delivery remembers. */
const PROJECTIONS_2 = `
  CREATE TABLE delivery_origin (one INTEGER PRIMARY KEY, at REAL NOT NULL) STRICT;
  CREATE TABLE delivery_leases (id TEXT PRIMARY KEY, beat INTEGER NOT NULL, body TEXT NOT NULL) STRICT;

  CREATE TABLE feeds (
    tenant TEXT NOT NULL,
    feed TEXT NOT NULL,
    version INTEGER NOT NULL,
    body TEXT NOT NULL,
    UNIQUE (tenant, feed)
  ) STRICT;

  CREATE TABLE feed_entries (
    tenant TEXT NOT NULL,
    feed TEXT NOT NULL,
    key TEXT NOT NULL,
    rank INTEGER NOT NULL,
    due_at REAL NOT NULL,
    since REAL NOT NULL,
    body TEXT NOT NULL,
    UNIQUE (tenant, feed, key)
  ) STRICT;
  CREATE INDEX feed_entries_in_order ON feed_entries (tenant, feed, rank, due_at, key);
  CREATE INDEX feed_entries_by_age ON feed_entries (tenant, feed, since);

  CREATE TABLE feed_links (
    tenant TEXT NOT NULL,
    feed TEXT NOT NULL,
    key TEXT NOT NULL,
    value TEXT,
    personal TEXT,
    UNIQUE (tenant, feed, key)
  ) STRICT;

  CREATE TABLE feed_attempts (
    tenant TEXT NOT NULL,
    feed TEXT NOT NULL,
    number INTEGER NOT NULL,
    id TEXT NOT NULL,
    kind TEXT NOT NULL,
    object TEXT NOT NULL,
    at REAL NOT NULL,
    expires_at REAL NOT NULL,
    body TEXT NOT NULL,
    personal TEXT,
    UNIQUE (tenant, feed, number)
  ) STRICT;
  CREATE UNIQUE INDEX feed_attempts_by_id ON feed_attempts (id);
  CREATE INDEX feed_attempts_by_time ON feed_attempts (tenant, at, id);
  CREATE INDEX feed_attempts_by_object ON feed_attempts (tenant, object, at, id);
  CREATE INDEX feed_attempts_personal ON feed_attempts (tenant, feed) WHERE personal IS NOT NULL;
  CREATE INDEX feed_attempts_by_expiry ON feed_attempts (expires_at);

  CREATE TABLE feed_requests (
    tenant TEXT NOT NULL,
    feed TEXT NOT NULL,
    id TEXT NOT NULL,
    body TEXT NOT NULL,
    UNIQUE (tenant, feed, id)
  ) STRICT;`;

const KEYRING_2 = `CREATE TABLE marks (name TEXT PRIMARY KEY) STRICT;`;

const EXPIRING_2 = `
  CREATE TABLE refresh_families (
    id TEXT NOT NULL UNIQUE,
    tenant TEXT NOT NULL,
    user TEXT NOT NULL,
    app TEXT NOT NULL,
    generation INTEGER NOT NULL,
    renewed_at REAL NOT NULL,
    expires_at REAL NOT NULL,
    details TEXT NOT NULL
  ) STRICT;
  CREATE INDEX refresh_families_by_holder ON refresh_families (tenant, user, app);
  CREATE INDEX refresh_families_by_expiry ON refresh_families (expires_at);

  CREATE TABLE sign_in_activity (
    tenant TEXT NOT NULL,
    user TEXT NOT NULL,
    kind TEXT NOT NULL,
    at REAL NOT NULL,
    trace TEXT NOT NULL,
    PRIMARY KEY (tenant, user, kind)
  ) STRICT, WITHOUT ROWID;
  CREATE TABLE activity_starts (tenant TEXT PRIMARY KEY, at REAL NOT NULL) STRICT, WITHOUT ROWID;`;

export const FILES = {
  log: { name: 'log.db', essential: true, migrations: [PURGES_1 + LOG_1, LOG_2] },
  projections: {
    name: 'projections.db',
    essential: false,
    migrations: [PURGES_1 + PROJECTIONS_1, PROJECTIONS_2],
  },
  expiring: {
    name: 'expiring.db',
    essential: false,
    migrations: [PURGES_1 + EXPIRING_1, EXPIRING_2],
  },
  keyring: { name: 'keyring.db', essential: true, migrations: [PURGES_1 + KEYRING_1, KEYRING_2] },
} as const satisfies Record<string, FileFormat>;
