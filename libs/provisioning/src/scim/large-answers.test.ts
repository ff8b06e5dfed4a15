import { setImmediate as nextTurn } from 'node:timers/promises';
import { expect, it } from 'vitest';
import { OutboundError } from '#outbound';
import type { Send } from './client.js';
import { withLargeAnswers } from './large-answers.js';

it("reads one of a tenant's large answers at a time, and repeats no write", async () => {
  const reading: string[] = [];
  const together = new Set<string>();
  const send: Send = async (tenantId, { mostBytes }) => {
    if (!mostBytes) throw new OutboundError('too-large', 'It is too large.');
    reading.push(tenantId);
    await nextTurn();
    together.add(reading.toSorted().join());
    reading.splice(reading.indexOf(tenantId), 1);
    return { status: 200, headers: {}, body: Buffer.alloc(0) };
  };
  const call = (tenantId: string, method: 'GET' | 'POST' = 'GET') =>
    withLargeAnswers(send, tenantId)(tenantId, { method });
  await Promise.all(['a', 'a', 'a', 'b'].map((tenantId) => call(tenantId)));
  expect([...together].filter((each) => each.length > 1)).toEqual(['a,b']);
  await expect(call('a', 'POST')).rejects.toThrow('too large');
});
