import { decodeJwt, importJWK, SignJWT } from 'jose';
import { expect, onTestFinished, test } from 'vitest';
import { useDeployment } from '../../support/deployment.js';
import { startOpenIdProvider } from '../../support/openid-provider.js';
import { startSamlProvider } from '../../support/saml-provider.js';
import { UserAgent } from '../../support/user-agent.js';
import { REPLY } from '../sign-in/scene.js';
import { ALLOWED, federatedScene } from './scene.js';

const deployment = useDeployment([...ALLOWED, '--test-mode']);

async function advance(by: string) {
  return Date.parse((await deployment.ops.post('/test/clock', { advance: by })).now);
}

// In both tests login sees no token by the new key, so only time makes it read the keys again.
// A provider's own clock does not move, so its tokens are given the server's times.

test('a certificate that a SAML provider withdraws is refused after an hour', async () => {
  const provider = await startSamlProvider();
  onTestFinished(() => provider.close());
  const site = await federatedScene(deployment, (tenant) =>
    provider.federate(tenant, { metadataUri: provider.metadataUrl }),
  );
  const signedAt = async (time: number) => {
    const [now, end] = [time, time + 1_800_000].map((ms) => new Date(ms).toISOString());
    const agent = new UserAgent();
    const post = await agent.send(await agent.open(site.url()), {
      NameID: site.subject,
      ...{ IssueInstant: now!, AuthnInstant: now! },
      ...{ ConditionsNotOnOrAfter: end!, SubjectConfirmationDataNotOnOrAfter: end! },
    });
    return () => agent.submit(post);
  };
  const first = await signedAt(await advance('1s'));
  expect((await first()).form?.action).toBe(REPLY);

  const later = await advance('55m');
  const [withinTheHour, afterIt] = [await signedAt(later), await signedAt(later)];
  await provider.roll();
  expect((await withinTheHour()).form?.action).toBe(REPLY);
  expect(provider.metadataReads).toBe(1);

  const last = await advance('5m');
  expect((await afterIt()).words).toContain('trusted key');
  const byNewKey = await signedAt(last);
  expect((await byNewKey()).form?.action).toBe(REPLY);
});

test('a key that an OpenID provider withdraws is refused after an hour', async () => {
  const provider = await startOpenIdProvider();
  onTestFinished(() => provider.close());
  const site = await federatedScene(deployment, (tenant) => provider.federate(tenant));
  const signInAfter = async (by: string, key: typeof provider.key) => {
    const iat = Math.floor((await advance(by)) / 1000);
    provider.swap = async (idToken) =>
      new SignJWT({ ...decodeJwt<object>(idToken), iat, auth_time: iat, exp: iat + 600 })
        .setProtectedHeader({ alg: 'ES256', kid: key.kid })
        .sign(await importJWK(key));
    const agent = new UserAgent();
    return agent.submit(await agent.open(site.url()), { sub: site.subject });
  };
  const withdrawn = provider.key;
  expect((await signInAfter('1s', withdrawn)).form?.action).toBe(REPLY);
  await provider.roll();
  expect((await signInAfter('55m', withdrawn)).form?.action).toBe(REPLY);

  const page = await signInAfter('5m', withdrawn);
  expect([page.code, page.textOf('cause')]).toEqual(['ACS50008', expect.stringMatching(/key/)]);
  expect((await signInAfter('1s', provider.key)).form?.action).toBe(REPLY);
});
