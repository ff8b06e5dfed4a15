import type { Collection, Db } from 'mongodb';
import type { Row, RowChange } from '#projections';
import type { RowPortion } from '../contracts/sync-store.js';
import { NetWrites } from './net-writes.js';
import type { MongoServer } from './server.js';
import { idIn, idsUnder, pagesOf, type Keyed } from './spaces.js';
import type { Transaction } from './transaction.js';

interface RowDocument extends Keyed {
  space: string;
  key: string;
  body: string;
}

const STEP_ROWS = 1_000;
const ROWS = 'rows';
const BY_KEY = { hint: 'key', projection: { _id: 0, body: 1 } };
/** No read of rows by their keys comes near this many. */
const ALL_ROWS = 2 ** 31 - 1;

export const generationSpace = (log: string, generation: string): string =>
  idIn(ROWS, log, generation);

const rowOf = ({ body }: RowDocument): Row => JSON.parse(body) as Row;

function writesOf(space: string, changes: readonly RowChange[]): NetWrites<RowDocument> {
  const writes = new NetWrites<RowDocument>();
  for (const change of changes) {
    if (change.kind === 'put') {
      const { owner, slot, key, value } = change.row;
      const body = JSON.stringify({ owner, slot, key, value });
      writes.put(idIn(space, owner, slot), { space, key, body }, owner);
    } else if (change.kind === 'delete') {
      writes.delete(idIn(space, change.owner, change.slot));
    } else {
      writes.clear(change.owner, idsUnder(space, change.owner));
    }
  }
  return writes;
}

export class ProjectedRows {
  private readonly rows: Collection<RowDocument>;

  constructor(
    private readonly server: MongoServer,
    database: Db,
  ) {
    this.rows = database.collection(ROWS);
  }

  async withKeys(space: string, keys: readonly string[]): Promise<Row[]> {
    return (await this.server.find(this.rows, { space, key: { $in: keys } }, BY_KEY)).map(rowOf);
  }

  async portionWithKeys(space: string, keys: readonly string[]): Promise<RowPortion> {
    const { rows, isFull } = await this.server.portion(
      this.rows,
      { space, key: { $in: keys } },
      { ...BY_KEY, limit: ALL_ROWS },
      ({ body }) => body.length,
    );
    return { rows: rows.map(rowOf), isFull };
  }

  write(transaction: Transaction, space: string, changes: readonly RowChange[]): Promise<void> {
    return writesOf(space, changes).flush(transaction, this.rows);
  }

  async fill(space: string, changes: readonly RowChange[]): Promise<void> {
    for (let start = 0; start < changes.length; start += STEP_ROWS) {
      const step = changes.slice(start, start + STEP_ROWS);
      await this.server.transaction((transaction) => this.write(transaction, space, step));
    }
  }

  async *scan(space: string): AsyncIterable<Row[]> {
    for await (const page of pagesOf(this.server, this.rows, space, { body: 1 })) {
      yield page.map(rowOf);
    }
  }

  /** The spaces of all of a log's generations, those that no checkpoint names included. */
  spacesOf(log: string): Promise<string[]> {
    return this.server.call(() => this.rows.distinct('space', { space: idsUnder(ROWS, log) }));
  }
}
