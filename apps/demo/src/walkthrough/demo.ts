import { once } from 'node:events';
import { accessTokenIssuerOf } from '#domain';
import { generatePassword } from '#secrets';
import type { Settings, SettingValues } from '#settings';
import { clearStatus, print } from '#terminal';
import { startDemoServer } from './demo-server.js';
import { DemoTenant, type Account, type Principal } from './demo-tenant.js';
import { printConsoleDirections, printSignInDirections } from './directions.js';
import { createFirstPrincipal, watchFirstPrincipal } from './first-principal.js';
import { heading, say } from './narration.js';
import { createProvisioningJob, provisionUser } from './provisioned-user.js';
import { provisioningOf, untilLive } from './provisioning.js';
import * as sample from './sample-data.js';
import {
  startProvisionedSite,
  startSampleSites,
  type Closable,
  type SampleSites,
} from './sample-sites.js';

/** Step 1. */
async function createManagedTenant(settings: Settings): Promise<[DemoTenant, Account]> {
  heading(`1. Create the tenant ${sample.MANAGED_TENANT.domain}`);
  const tenant = await DemoTenant.open(settings, sample.MANAGED_TENANT);
  const user = await tenant.userWithNewPassword(sample.MANAGED_USER);
  say(
    tenant.created
      ? 'Its client got a token by client credentials, and created a user.'
      : 'It is there from an earlier run, with all that you have added.',
  );
  say({ 'Tenant id': tenant.id, User: user.userPrincipalName });
  return [tenant, user];
}

async function registerOpenIdConnectSample(
  { stsUrl, directoryUrl }: Settings,
  tenant: DemoTenant,
  site: SampleSites['openIdConnect'],
): Promise<Principal> {
  const app = sample.OPENID_CONNECT_APP;
  const web = { redirectUris: [site.replyUrl], logoutUrl: site.logoutUrl };
  const [principal, clientSecret] = await tenant.webApplication(app, web);
  const issuer = accessTokenIssuerOf(stsUrl, tenant.id);
  await site.configure({ issuer, clientId: app.appId, clientSecret, directoryUrl });
  return principal;
}

/** The other applications and the federated tenant. Returns what SYNC may still hold. */
async function setUpTheRest(
  settings: Settings,
  managed: DemoTenant,
  { second, isv, provider, openIdConnect }: SampleSites,
): Promise<[DemoTenant, Principal][]> {
  const federated = await DemoTenant.open(settings, sample.FEDERATED_TENANT);
  await federated.federate(sample.FEDERATED_DOMAIN, provider.metadataUrl);
  await federated.user(sample.FEDERATED_USER);

  const secondPrincipal = await managed.principal(sample.SECOND_APP, second.replyUrl);
  const { metadataUrl, realm } = await provisioningOf(managed, secondPrincipal);
  second.configure({ metadataUrl, realm });

  isv.configure({ metadataUrl, appId: sample.ISV_APP.appId });
  for (const domain of [managed.domain, sample.FEDERATED_DOMAIN]) await isv.addCustomer(domain);
  return [
    [managed, secondPrincipal],
    [managed, await registerOpenIdConnectSample(settings, managed, openIdConnect)],
    [managed, await managed.principal(sample.ISV_APP, isv.replyUrl)],
    [federated, await federated.principal(sample.ISV_APP, isv.replyUrl)],
  ];
}

async function present(
  values: SettingValues,
  running: Closable[],
  stopping: AbortSignal,
): Promise<void> {
  const basePort = Number(new URL(values.url).port);
  const provisioned = await startProvisionedSite(basePort, running);
  const allowOutbound = [...(values.allowOutbound ?? []), new URL(provisioned.url).host];
  const server = await startDemoServer({ ...values, allowOutbound });
  running.push(server);
  print(`Tenantry listening on ${server.url}`);
  const { settings } = server.runtime;
  const federated = { ...sample.FEDERATED_USER, password: generatePassword() };
  const sites = await startSampleSites(settings, basePort, federated, running);
  stopping.throwIfAborted();

  const [tenant, managed] = await createManagedTenant(settings);
  const administrator = await tenant.administrator();
  const target = await createProvisioningJob(tenant, provisioned);
  for (const [owner, other] of await setUpTheRest(settings, tenant, sites)) {
    // One wait is enough to watch.
    await owner.control('flush');
    await untilLive(owner, other, stopping);
  }
  stopping.throwIfAborted();

  const principal = await createFirstPrincipal(tenant, sites.first);
  await watchFirstPrincipal(settings, tenant, principal, sites.first, stopping);
  printSignInDirections(sites, { managed, federated });
  await provisionUser(settings, tenant, target, provisioned, stopping);
  printConsoleDirections(settings, administrator);
}

/** Sets everything up over HTTP, telling the story as it goes, and serves until `stopping`. */
export async function runDemo(values: SettingValues, stopping: AbortSignal): Promise<void> {
  const running: Closable[] = [];
  try {
    await present(values, running, stopping);
    if (!stopping.aborted) await once(stopping, 'abort');
  } catch (error) {
    if (!stopping.aborted) throw error;
  } finally {
    clearStatus();
    for (const part of running.reverse()) await part.close();
  }
}
