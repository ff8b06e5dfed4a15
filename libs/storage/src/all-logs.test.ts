import { beforeAll, expect, it } from 'vitest';
import { allLogs, unevenLogs } from './all-logs.js';
import { emptyCheckpoint } from './contracts/checkpoint.js';
import { appendOf, EPOCH, guid, range, useStores } from './testing/fixtures.js';
import { sqliteBackend } from './testing/sqlite-backend.js';

const subject = useStores(sqliteBackend);

// Two full pages and one more log, with a fault on each side of the pages' edges.
const LOGS = 2001;
const FAULTS: Record<number, object | undefined> = {
  0: { received: 0 },
  999: { epoch: 'former' },
  1000: { received: 11 },
  2000: undefined,
};
const dropped = guid(5000);

beforeAll(async () => {
  const { directory, sync } = subject.stores;
  await directory!.append(range(LOGS).map((n) => appendOf(guid(n), 0)));
  const commit = (log: string, fault?: object) =>
    sync.commit({
      checkpoint: { ...emptyCheckpoint(log, EPOCH), version: 1, received: 1, ...fault },
    });
  for (const n of range(LOGS - 1)) await commit(guid(n), FAULTS[n]);
  await commit(dropped);
});

it('finds logs that are behind, ahead, of another epoch, new or dropped, and no others', async () => {
  const { directory, sync } = subject.stores;
  const expected = [...Object.keys(FAULTS).map((n) => guid(Number(n))), dropped];
  expect((await unevenLogs(directory!, sync)).sort()).toEqual(expected);
});

it('pairs each head with its checkpoint', async () => {
  const progress = await allLogs(subject.stores.directory!, subject.stores.sync);
  const unpaired = progress.filter(({ head, checkpoint }) => head?.log !== checkpoint?.log);
  expect(progress).toHaveLength(LOGS + 1);
  expect(unpaired.sort((a, b) => a.log.localeCompare(b.log))).toMatchObject([
    { log: guid(2000), head: { position: 1 }, checkpoint: undefined },
    { log: dropped, head: undefined, checkpoint: { received: 1 } },
  ]);
});
