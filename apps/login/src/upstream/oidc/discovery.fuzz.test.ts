import fc from 'fast-check';
import { expect, test } from 'vitest';
import { isSecureUrl, MetadataError } from '#federation';
import { awkwardText, FUZZ_TIMEOUT, fuzzing } from '../../../../../test/support/fuzzing.js';
import { discoveryOf } from './discovery.js';

const issuer = 'https://provider.test';
const ENDPOINTS = ['authorization_endpoint', 'token_endpoint', 'end_session_endpoint', 'jwks_uri'];
const DOCUMENT = {
  issuer,
  ...Object.fromEntries(ENDPOINTS.map((name) => [name, `${issuer}/${name}`])),
};

const value = fc.oneof(
  fc.jsonValue({ maxDepth: 2 }),
  awkwardText,
  fc.constantFrom('javascript:void(0)', 'http://provider.test', 'x'.repeat(5_000)),
);
const changed = (object: object) =>
  fc
    .dictionary(fc.constantFrom(...Object.keys(object)), value, { maxKeys: 1 })
    .map((changes) => ({ ...object, ...changes }));

test(
  'what a provider publishes is refused, or is small and holds only safe URLs',
  FUZZ_TIMEOUT,
  async () => {
    const key = changed({ kty: 'RSA', use: 'sig', kid: 'a', n: 'AQAB', e: 'AQAB', d: 'private' });
    const keySet = fc.oneof(
      value,
      fc.record({ keys: fc.array(fc.oneof(key, value), { maxLength: 2 }) }),
    );
    const outcomes = new Set<string>();
    const property = fc.asyncProperty(changed(DOCUMENT), keySet, async (...answers) => {
      try {
        const { server, keys } = await discoveryOf(issuer)(async () =>
          Buffer.from(JSON.stringify(answers.shift())),
        );
        const urls = Object.values(server).filter((each) => typeof each === 'string');
        expect(urls.filter((url) => !isSecureUrl(url))).toEqual([]);
        expect(JSON.stringify(keys)).toMatch(/^(?!.*"d":).{0,4000}$/s);
        outcomes.add('read');
      } catch (error) {
        if (!(error instanceof MetadataError)) throw error;
        outcomes.add('refused');
      }
    });
    await fc.assert(property, fuzzing(500));
    expect(outcomes).toEqual(new Set(['read', 'refused']));
  },
);
