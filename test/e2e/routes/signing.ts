import { SignJWT } from 'jose';
import { SYSTEM_LOG, type SigningKey } from '#domain';
import { Keyring, openSigningKey } from '#secrets';
import type { Deployment } from '../../support/deployment.js';

/** Signs with the test deployment's own keys, for the tokens that its STS would never issue. */
export async function signersOf(deployment: Deployment) {
  const stores = await deployment.openStores();
  const masterKey = Buffer.from(deployment.masterKey, 'base64');
  const keyring = Keyring.from(await stores.keyring.list(), masterKey);
  const found = await stores.directory!.query(SYSTEM_LOG, { types: ['signingKey'], limit: 9 });
  await stores.close();
  const signer = (use: SigningKey['use']) => {
    const key = (found.objects as SigningKey[]).find((k) => k.use === use && k.state === 'active')!;
    const privateKey = openSigningKey(keyring, key);
    return (claims: object) =>
      new SignJWT({ ...claims }).setProtectedHeader({ alg: 'RS256', kid: key.id }).sign(privateKey);
  };
  return { sts: signer('sts'), login: signer('login') };
}
