import type { DatabaseFile } from './database-file.js';

/** Takes a log and a space's name. */
export const IN_SPACE = 'space = (SELECT number FROM spaces WHERE log = ? AND name = ?)';

/** The space of a log's inbox and receipts. */
export const INBOX = 'inbox';

export function generationSpace(generation: string): string {
  return `rows:${generation}`;
}

/** The space's number, creating it if need be. The caller holds a transaction. */
export function openSpace(file: DatabaseFile, log: string, name: string): number | undefined {
  return (
    file.get('SELECT number FROM spaces WHERE log = ? AND name = ?', log, name) ??
    file.get('INSERT INTO spaces (log, name) VALUES (?, ?) RETURNING number', log, name)
  );
}

/** Hides what is in the space at once, and leaves it for removal. */
export function dropSpace(file: DatabaseFile, log: string, name: string): void {
  file.run('UPDATE spaces SET log = NULL WHERE log = ? AND name = ?', log, name);
}
