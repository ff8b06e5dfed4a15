import { existsSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { DATA_FILES, type Settings } from '#settings';
import { LOGIN_ENDPOINT_PATH } from '#sign-in';
import {
  startIsvApp,
  startLineOfBusinessApp,
  startOpenIdConnectApp,
  startProvisionedApp,
  startStandInProvider,
  type IsvApp,
  type LineOfBusinessApp,
  type OpenIdConnectApp,
  type ProviderAccount,
  type ProvisionedApp,
  type StandInProvider,
} from '../../../sample/src/index.js';
import { DEMO_FILES } from './demo-server.js';
import {
  FIRST_APP,
  ISV_APP,
  OPENID_CONNECT_APP,
  PROVISIONED_APP,
  SECOND_APP,
} from './sample-data.js';

/** The other sites take the ports before this one. */
const PROVISIONED_OFFSET = 6;

export interface SampleSites {
  readonly first: LineOfBusinessApp;
  readonly second: LineOfBusinessApp;
  readonly isv: IsvApp;
  readonly provider: StandInProvider;
  readonly openIdConnect: OpenIdConnectApp;
}

export interface Closable {
  close(): Promise<void>;
}

/** The authority that the server generated, if it did. */
function authorityOf({ dataDir, tlsCert }: Settings): Buffer | undefined {
  const file = path.join(dataDir, DATA_FILES.authority);
  return !tlsCert && existsSync(file) ? readFileSync(file) : undefined;
}

/**
 * Starts a site `offset` ports after `basePort`, or on any where that is taken or `basePort` is 0.
 * It is added to `running` at once, so that the caller can close it if a later one fails.
 */
async function startNear<Site extends Closable>(
  basePort: number,
  offset: number,
  running: Closable[],
  start: (port: number) => Promise<Site>,
): Promise<Site> {
  const site = await (basePort ? start(basePort + offset).catch(() => start(0)) : start(0));
  running.push(site);
  return site;
}

/** This one starts before the server, which is allowed to call its port and no other. */
export function startProvisionedSite(
  basePort: number,
  running: Closable[],
): Promise<ProvisionedApp> {
  return startNear(basePort, PROVISIONED_OFFSET, running, (port) =>
    startProvisionedApp({ port, host: '127.0.0.1', displayName: PROVISIONED_APP.displayName }),
  );
}

export async function startSampleSites(
  settings: Settings,
  basePort: number,
  account: ProviderAccount,
  running: Closable[],
): Promise<SampleSites> {
  let offset = 0;
  const next = <Site extends Closable>(start: (port: number) => Promise<Site>): Promise<Site> =>
    startNear(basePort, ++offset, running, start);
  const ca = authorityOf(settings);
  const customersFile = path.join(settings.dataDir, DEMO_FILES.customers);
  const loginEndpoint = settings.loginUrl + LOGIN_ENDPOINT_PATH;
  const lineOfBusiness = ({ displayName }: typeof SECOND_APP): Promise<LineOfBusinessApp> =>
    next((port) => startLineOfBusinessApp({ port, ca, displayName }));
  return {
    first: await lineOfBusiness(FIRST_APP),
    second: await lineOfBusiness(SECOND_APP),
    isv: await next((port) =>
      startIsvApp({ port, ca, customersFile, displayName: ISV_APP.displayName }),
    ),
    // To a browser, 127.0.0.1 is another site than localhost, as a real provider would be.
    provider: await next((port) =>
      startStandInProvider({ port, host: '127.0.0.1', account, loginEndpoint }),
    ),
    openIdConnect: await next((port) =>
      startOpenIdConnectApp({ port, ca, displayName: OPENID_CONNECT_APP.displayName }),
    ),
  };
}
