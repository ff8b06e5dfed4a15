import { generateSecret } from '#secrets';
import { Site, type SiteOptions } from '../site/site.js';
import { accountsPage } from './accounts-page.js';
import { Accounts, type Account } from './accounts.js';
import { addScimRoutes } from './scim-routes.js';

const SCIM_PATH = '/scim/v2';

export interface ProvisionedApp {
  readonly url: string;
  /** A provisioning job's `BaseAddress` and `SecretToken`. The token is new at each start. */
  readonly scimUrl: string;
  readonly token: string;
  account(userName: string): Account | undefined;
  close(): Promise<void>;
}

/** An application whose accounts arrive over SCIM. Its page asks for no sign-in, so it is for show. */
export async function startProvisionedApp(options: SiteOptions = {}): Promise<ProvisionedApp> {
  const site = new Site(options.displayName ?? 'Provisioning Sample', options);
  const accounts = new Accounts(site.now);
  const token = generateSecret();
  site.server.get('/', (_request, reply) => site.show(reply, accountsPage(accounts)));
  void site.server.register(async (scim) => addScimRoutes(scim, accounts, token), {
    prefix: SCIM_PATH,
  });
  const running = await site.listen();
  return {
    url: running.url,
    scimUrl: running.url + SCIM_PATH,
    token,
    account: (userName) => accounts.named(userName),
    close: () => running.close(),
  };
}
