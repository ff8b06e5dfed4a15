import type { Change, DirectoryObject } from '#domain';
import type { LogAppend } from '../contracts/directory-store.js';
import { AppendConflictError } from '../contracts/errors.js';
import { STAGED, stagedLog } from '../contracts/staged-logs.js';
import { fieldsOf, scopeName, scopeOf, type Fields } from '../query/fields.js';
import { termsOf, type Term } from '../query/terms.js';
import type { DatabaseFile } from './database-file.js';

interface StoredObject {
  readonly number: number;
  readonly fields: string;
  readonly body: string;
}

type ScopedTerm = Term & { readonly scope: string };

function scopedTerms(object: DirectoryObject, fields: Fields): ScopedTerm[] {
  const scope = scopeOf(object);
  const name = scopeName(scope);
  return termsOf(scope, object.id, fields).map((term) => ({ scope: name, ...term }));
}

function storedTerms({ body, fields }: StoredObject): ScopedTerm[] {
  return scopedTerms(JSON.parse(body) as DirectoryObject, JSON.parse(fields) as Fields);
}

function without(terms: ScopedTerm[], others: ScopedTerm[]): ScopedTerm[] {
  const identity = ({ scope, property, key, previous = '' }: ScopedTerm): string =>
    `${scope}\0${property}\0${key}\0${previous}`;
  const excluded = new Set(others.map(identity));
  return terms.filter((term) => !excluded.has(identity(term)));
}

/** Runs the statements of an append. The caller must have begun a transaction. */
export class LogWriter {
  constructor(private readonly file: DatabaseFile) {}

  append(append: LogAppend, now: number): void {
    const log = this.advanceHead(append, now);
    for (const [index, event] of append.events.entries()) {
      this.file.run(
        'INSERT INTO events (log, position, at, subject, type, body) VALUES (?, ?, ?, ?, ?, ?)',
        log,
        append.expected + index + 1,
        Date.parse(event.time),
        event.subject,
        event.objecttype,
        JSON.stringify(event),
      );
    }
    const absent = new Set(append.absent?.ids);
    for (const change of append.changes) {
      if (change.kind !== 'put') this.apply(log, change);
      else this.put(log, change.object, absent.delete(change.object.id));
    }
  }

  drop(log: string): void {
    for (const name of [log, stagedLog(log)]) this.hide(name);
  }

  promote(log: string, epoch: string, now: number): void {
    this.hide(log);
    const sql = 'UPDATE logs SET name = ?, behind_since = ? WHERE name = ? AND epoch = ?';
    if (this.file.run(sql, log, Math.floor(now), stagedLog(log), epoch)) return;
    throw new AppendConflictError(`No replacement of the log ${log} is staged in that epoch.`);
  }

  private hide(name: string): void {
    this.file.run('UPDATE logs SET name = NULL, behind_since = NULL WHERE name = ?', name);
  }

  private advanceHead({ log, epoch, expected, events }: LogAppend, now: number): number {
    if (expected === 0) {
      this.file.run(
        'INSERT OR IGNORE INTO logs (name, epoch, position, published) VALUES (?, ?, 0, 0)',
        log,
        epoch,
      );
    }
    const number = this.file.get<number>(
      `UPDATE logs SET position = ?, behind_since = coalesce(behind_since, ?)
       WHERE name = ? AND epoch = ? AND position = ? RETURNING number`,
      expected + events.length,
      events.length > 0 && !log.startsWith(STAGED) ? Math.floor(now) : null,
      log,
      epoch,
      expected,
    );
    if (number !== undefined) return number;
    throw new AppendConflictError(`The log ${log} is not at position ${expected} of that epoch.`);
  }

  private apply(log: number, change: Exclude<Change, { kind: 'put' }>): void {
    switch (change.kind) {
      case 'delete':
        return this.delete(log, change.id);
      case 'link':
      case 'unlink': {
        const { from, relation, to } = change.link;
        const sql =
          change.kind === 'link'
            ? 'INSERT OR IGNORE INTO links (log, "from", relation, "to") VALUES (?, ?, ?, ?)'
            : 'DELETE FROM links WHERE log = ? AND "from" = ? AND relation = ? AND "to" = ?';
        return void this.file.run(sql, log, from, relation, to);
      }
      case 'unlinkAll':
        return void this.file.run(
          'DELETE FROM links WHERE log = ? AND "from" = ?',
          log,
          change.from,
        );
      case 'claim':
        return this.claim(log, change.name, change.id);
      case 'release':
        return void this.file.run(
          'DELETE FROM claims WHERE log = ? AND name = ?',
          log,
          change.name,
        );
      case 'blankEvents':
        this.file.run(
          `UPDATE events INDEXED BY events_by_subject
           SET body = json_set(body, '$.data', json('{}'), '$.blanked', json('true'))
           WHERE log = ? AND subject = ?`,
          log,
          change.id,
        );
        return this.file.notePurge();
    }
  }

  private claim(log: number, name: string, id: string): void {
    const held = this.file.run(
      `INSERT INTO claims (log, name, id) VALUES (?, ?, ?)
       ON CONFLICT DO UPDATE SET id = excluded.id WHERE id = excluded.id`,
      log,
      name,
      id,
    );
    if (!held) throw new AppendConflictError('A unique name is held by another object.');
  }

  private stored(log: number, id: string): StoredObject | undefined {
    return this.file.get(
      'SELECT number, fields, body FROM objects WHERE log = ? AND id = ?',
      log,
      id,
    );
  }

  private put(log: number, object: DirectoryObject, isAbsent: boolean): void {
    const before = isAbsent ? undefined : this.stored(log, object.id);
    const fields = fieldsOf(object);
    const terms = scopedTerms(object, fields);
    const columns = [
      scopeName(scopeOf(object)),
      object.deletedDateTime ?? null,
      JSON.stringify(fields),
      JSON.stringify(object),
    ];
    if (!before) {
      const number = this.file.insert(
        'INSERT INTO objects (scope, deleted_at, fields, body, log, id) VALUES (?, ?, ?, ?, ?, ?)',
        ...columns,
        log,
        object.id,
      );
      return this.addTerms(log, number, terms);
    }
    this.file.run(
      'UPDATE objects SET scope = ?, deleted_at = ?, fields = ?, body = ? WHERE number = ?',
      ...columns,
      before.number,
    );
    const had = storedTerms(before);
    this.removeTerms(log, without(had, terms));
    this.addTerms(log, before.number, without(terms, had));
  }

  private delete(log: number, id: string): void {
    const before = this.stored(log, id);
    if (!before) return;
    this.removeTerms(log, storedTerms(before));
    this.file.run('DELETE FROM objects WHERE number = ?', before.number);
  }

  private addTerms(log: number, object: number, terms: ScopedTerm[]): void {
    for (const { scope, property, key, previous = null } of terms) {
      this.file.run(
        'INSERT INTO terms (log, scope, property, key, object, previous) VALUES (?, ?, ?, ?, ?, ?)',
        log,
        scope,
        property,
        key,
        object,
        previous,
      );
    }
  }

  private removeTerms(log: number, terms: ScopedTerm[]): void {
    for (const { scope, property, key } of terms) {
      this.file.run(
        'DELETE FROM terms WHERE log = ? AND scope = ? AND property = ? AND key = ?',
        log,
        scope,
        property,
        key,
      );
    }
  }
}
