import { expect, it } from 'vitest';
import { RefreshTokens, type RefreshToken } from './refresh-tokens.js';

it('waits for a store that is behind the token, and revokes nothing', async () => {
  const generations = [4, 4, 5];
  const revoked: string[] = [];
  const store = { get: async (id: string) => ({ id, generation: generations.shift() }) };
  const authorizations = { revoke: async (id: string) => void revoked.push(id) };
  const parts = [store, authorizations, {}, { now: () => 0 }];
  const tokens = new RefreshTokens(...(parts as ConstructorParameters<typeof RefreshTokens>));
  const family = await tokens.require({ secret: 'secret', generation: 5 } as RefreshToken);
  expect(family.generation).toBe(5);
  expect(revoked).toEqual([]);
});
