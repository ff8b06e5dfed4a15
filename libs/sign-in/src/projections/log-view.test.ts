import { describe, expect, it } from 'vitest';
import { uniqueName } from '#domain';
import { rowKey, type Row } from '#projections';
import type { Checkpoint } from '#storage';
import { LogView } from './log-view.js';
import { RowCache } from './row-cache.js';

const NAME = uniqueName.upn('ada@contoso.example');

function userRows(id: string, more = {}) {
  const value = { id, objectType: 'user', userPrincipalName: 'ada@contoso.example', ...more };
  return [
    { key: rowKey.object(id), owner: id, value },
    { key: NAME, owner: id },
  ] as Row[];
}

function projection(stored: Record<string, Row[]>) {
  const cache = new RowCache();
  const reads: string[] = [];
  const store = {
    rows: async (log: string, _generation: string, keys: readonly string[]) => {
      reads.push(...keys);
      const rows = stored[log];
      if (!rows) throw new Error('The store is away.');
      return rows.filter(({ key }) => keys.includes(key));
    },
  };
  const view = (log: string, version = 1) =>
    new LogView({ log, generation: 'first', version } as Checkpoint, store, cache);
  return { view, reads };
}

describe('the cache behind a view of a log', () => {
  it('reads each row once for each version, absent ones included', async () => {
    const stored = { a: userRows('one') };
    const { view, reads } = projection(stored);
    for (let request = 0; request < 2; request++) {
      expect(await view('a').named(NAME)).toMatchObject({ id: 'one' });
      expect(await view('a').objects(['one', 'none'])).toMatchObject([{ id: 'one' }]);
      expect(await view('a').object('none')).toBeUndefined();
    }
    expect(reads).toEqual([NAME, 'id:one', 'id:none']);
    stored.a = [];
    expect(await view('a', 2).named(NAME)).toBeUndefined();
  });

  it('gives neither a later version nor another tenant what an earlier view has read', async () => {
    const stored = { a: userRows('one'), b: userRows('two') };
    const { view } = projection(stored);
    const [earlier, later] = [view('a'), view('a', 2)];
    expect(await earlier.named(NAME)).toMatchObject({ id: 'one' });
    stored.a = [];
    expect(await later.named(NAME)).toBeUndefined();
    expect(await view('b').named(NAME)).toMatchObject({ id: 'two' });
  });

  it('does not remember a failure', async () => {
    const stored: Record<string, Row[]> = {};
    const { view } = projection(stored);
    const count = () =>
      view('a').derived('count', async () => (await view('a').rows([NAME])).length);
    await expect(count()).rejects.toThrow('The store is away.');
    stored.a = userRows('one');
    expect(await count()).toBe(1);
  });

  it.each([
    ['one log', () => 'a'],
    ['many logs', (id: string) => id],
  ])('forgets the oldest objects of %s when it is full', async (_what, logOf) => {
    const ids = Array.from({ length: 20 }, (_, n) => `user${n}`);
    const rows = ids.flatMap((id) => userRows(id, { aboutMe: 'x'.repeat(2 ** 20) }));
    const { view, reads } = projection(Object.fromEntries(ids.map((id) => [logOf(id), rows])));
    for (const id of [...ids, 'user19', 'user0']) await view(logOf(id)).object(id);
    expect(reads.slice(ids.length)).toEqual(['id:user0']);
  });
});
