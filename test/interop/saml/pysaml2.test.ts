import { X509Certificate } from 'node:crypto';
import { expect, test, vi } from 'vitest';
import { providerKey, SamlApp } from '../../support/saml.js';
import { useSharedDeployment } from '../../support/shared-deployment.js';
import { PASSWORD } from '../../support/tenant.js';
import { signInUrl } from '../../support/user-agent.js';
import { runPython } from '../sdks/programs.js';
import { file, useXmlTools } from '../xml-tools.js';

const deployment = useSharedDeployment();
useXmlTools();

// On a clean checkout, the test first installs its libraries.
vi.setConfig({ testTimeout: 600_000 });

test('pysaml2 signs its requests by both bindings, decrypts, and signs out in both directions', async () => {
  const tenant = await deployment.createTenant();
  const [user, key] = [await tenant.createUser({ surname: 'Castañeda' }), await providerKey()];
  const encryption = { ...key.credential, keyId: crypto.randomUUID(), usage: 'Encrypt' };
  const logoutUrl = 'https://python.test/slo';
  const app = await SamlApp.create(tenant, {
    logoutUrl,
    application: {
      keyCredentials: [key.credential, encryption],
      tokenEncryptionKeyId: encryption.keyId,
      requestSignatureVerification: { isSignedRequestRequired: true },
    },
    principal: { tokenPolicy: { claims: { 'urn:oid:2.5.4.4': 'surname' } } },
  });
  const { entityId, replyUrl, metadataUrl, certificate } = app;
  const idpPem = new X509Certificate(Buffer.from(certificate.key, 'base64')).toString();
  const given = {
    ...{ entityId, replyUrl, metadataUrl, logoutUrl },
    keyFile: file('key.pem', key.pem),
    certificateFile: file('certificate.pem', key.certificate.toString()),
    idpCertificate: certificate.key,
    idpCertificateFile: file('idp.pem', idpPem),
    credentials: { username: user.userPrincipalName, password: PASSWORD },
    signOutUrl: signInUrl(deployment, { wa: 'wsignout1.0' }),
  };

  const seen = await runPython(new URL('pysaml2/provider.py', import.meta.url), {
    GIVEN: JSON.stringify(given),
  });
  const signedIn = {
    relayState: '/inbox',
    nameId: user.userPrincipalName,
    attributes: { sn: ['Castañeda'] },
  };
  expect(seen).toMatchObject({
    byRedirect: { ...signedIn, wasPrompted: true },
    byPost: { ...signedIn, wasPrompted: false },
    isInAfterOwnLogout: false,
    again: { wasPrompted: true },
    isInBeforeOurLogout: true,
    isInAfterOurLogout: false,
  });
});
