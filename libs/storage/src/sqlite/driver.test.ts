import { expect, it } from 'vitest';
import { loadDriver } from './driver.js';

it('lives through statements being garbage-collected', () => {
  const connection = new (loadDriver())(':memory:');
  for (let round = 0; round < 200; round++) {
    expect(connection.prepare('SELECT ?').pluck().get(round)).toBe(round);
    // Only a collection that an allocation sets off aborts a faulty driver; `gc()` does not.
    Array.from({ length: 10_000 }, (_, index) => ({ index }));
  }
  connection.close();
});
