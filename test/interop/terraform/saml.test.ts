import { SAML } from '@node-saml/node-saml';
import { expect, onTestFinished, test, vi } from 'vitest';
import { useHttpsDeployment } from '../../e2e/clients/https-deployment.js';
import { UserAgent } from '../../support/user-agent.js';
import { refusingProxy } from './refusing-proxy.js';
import { fetchTools, Workspace } from './workspace.js';

// The provider sleeps for most of this time, and a clean checkout first downloads it.
vi.setConfig({ testTimeout: 900_000 });

const deployment = useHttpsDeployment();

test('a SAML application is applied, signed in to, updated and destroyed', async () => {
  const [tools, proxy] = await Promise.all([fetchTools(), refusingProxy()]);
  const tenant = await deployment.createTenant();
  const workspace = new Workspace(tools, tenant, proxy.url, 'saml');
  onTestFinished(() => workspace.dispose());
  await workspace.run('init');
  await workspace.apply();
  const { principal, thumbprint, certificate } = (await workspace.state()).outputs;
  const path = `/servicePrincipals/${principal}`;
  expect(await tenant.graph.get(path)).toMatchObject({
    preferredSingleSignOnMode: 'saml',
    loginUrl: 'https://wiki.example/login',
    samlSingleSignOnSettings: { relayState: '/home' },
  });

  // The provider has no way to activate a certificate.
  await tenant.applied.patch(path, { preferredTokenSigningKeyThumbprint: thumbprint });
  expect(await workspace.plannedChanges()).toEqual([]);
  const user = await tenant.createUser();
  const provider = new SAML({
    issuer: 'https://wiki.example/saml',
    callbackUrl: 'https://wiki.example/saml/acs',
    entryPoint: `${deployment.urls.sts}/${tenant.id}/saml2`,
    idpCert: certificate,
  });
  const url = await provider.getAuthorizeUrlAsync('', undefined, {});
  const visit = await new UserAgent().signIn(url, user);
  const { profile } = await provider.validatePostResponseAsync(visit.form!.fields);
  expect(profile?.nameID).toBe(user.userPrincipalName);

  workspace.setVariables({ updated: true });
  await workspace.apply();
  expect(await workspace.plannedChanges()).toEqual([]);
  expect(await tenant.graph.get(path)).toMatchObject({
    loginUrl: null,
    samlSingleSignOnSettings: { relayState: '/news' },
    preferredTokenSigningKeyThumbprint: thumbprint,
  });

  await workspace.apply('-destroy');
  expect(await tenant.graph.list("/applications?$filter=displayName eq 'Wiki'")).toEqual([]);
  expect(proxy.refused).toEqual([]);
});
