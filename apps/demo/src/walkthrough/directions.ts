import path from 'node:path';
import { DATA_FILES, variableOf, type Settings } from '#settings';
import { print } from '#terminal';
import { logFileOf } from './demo-server.js';
import type { Account } from './demo-tenant.js';
import { heading, say } from './narration.js';
import { FEDERATED_TENANT, MANAGED_TENANT } from './sample-data.js';
import type { SampleSites } from './sample-sites.js';

export interface Accounts {
  readonly managed: Account;
  readonly federated: Account;
}

function signIn(url: string, { userPrincipalName, password }: Account): void {
  say({ Open: url, 'User name': userPrincipalName, Password: password });
}

/** Step 4: where to sign in, and as whom. */
export function printSignInDirections(sites: SampleSites, accounts: Accounts): void {
  heading('4. Sign in');
  signIn(sites.first.url, accounts.managed);

  heading('Single sign-on');
  say('A second application then lets the same user in with no prompt.');
  say({ Open: sites.second.url });

  heading('OpenID Connect');
  say('This one shares that session, asks for consent once, and reads /me from the directory.');
  say('Signing out of any of the three signs the user out of all.');
  say({ Open: sites.openIdConnect.url });

  heading('A multi-tenant application, and a federated tenant');
  say(`Its customers are ${MANAGED_TENANT.displayName} and ${FEDERATED_TENANT.displayName}.`);
  say(`Sign out, and this user is sent to a stand-in for AD FS at ${sites.provider.url}.`);
  signIn(sites.isv.url, accounts.federated);
}

export function printConsoleDirections(settings: Settings, administrator: Account): void {
  const { directoryUrl, dataDir, operatorToken } = settings;
  heading('The console, as the operator');
  const token = operatorToken
    ? `in the variable ${variableOf('operatorToken')}`
    : `in the file ${path.join(dataDir, DATA_FILES.operatorToken)}`;
  say({ Open: `${directoryUrl}/console`, Token: token });

  heading("The console, as a tenant's administrator");
  say('Sign out of the samples first, or use a private window.');
  signIn(`${directoryUrl}/console?tenant=${MANAGED_TENANT.domain}`, administrator);

  print();
  print(`Passwords are new on every run. The server logs to ${logFileOf(settings) ?? 'stderr'}.`);
  print('Ready. Press Ctrl-C to stop.');
}
