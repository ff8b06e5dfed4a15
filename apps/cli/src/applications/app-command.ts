import { Option, type Command } from 'commander';
import {
  APPLICATION,
  credentialsOf,
  find,
  pathOf,
  read,
  type Application,
  type Properties,
} from '#client';
import { details, note } from '#terminal';
import { defineCommand, defineGroup, HEADINGS } from '../invocation/define.js';
import { asOfOption, PropertyFlags, someChanges, type AsOfOptions } from '../invocation/flags.js';
import type { Invocation } from '../invocation/invocation.js';
import { checkNameIsFree, duplicateOption, type DuplicateOptions } from '../objects/duplicates.js';
import { addLinks, ownersOf } from '../objects/links.js';
import { addDelete, addList, showWhole } from '../objects/object-commands.js';
import { addApiPermissions } from './api-permission-commands.js';
import { addAppRoles } from './app-role-commands.js';
import { addCredentials, credentialFields, warnOfSecrets } from './credential-commands.js';
import { addFederatedCredentials } from './federated-credential-commands.js';
import { ListFlags, REPLY_URLS } from './list-flags.js';
import { credentialOptions, newCredentials, type CredentialOptions } from './new-credentials.js';
import {
  changingOAuthOptions,
  creatingOAuthOptions,
  ifAny,
  oauthFields,
  oauthPropertiesOf,
  type OAuthOptions,
} from './oauth-flags.js';
import { addPreauthorizedClients } from './preauthorized-commands.js';
import { afterGrant, grantOptions, type GrantOptions } from './provisioning.js';
import { addScopes } from './scope-commands.js';

const IDENTIFIERS = new ListFlags('identifier-uri', 'uri', 'identifier URI');

const PROPERTIES = new PropertyFlags({
  displayName: 'the name that people see',
  description: 'what it is for',
});

interface ApplicationOptions
  extends GrantOptions, CredentialOptions, DuplicateOptions, OAuthOptions {
  readonly appId?: string;
  readonly multiTenant?: boolean;
  readonly acceptMappedClaims?: boolean;
  readonly logoutUrl?: string;
}

type Call = Invocation<ApplicationOptions>;

function applicationOptions(): Option[] {
  return [
    new Option('--logout-url <url>', 'where it is told of a sign-out'),
    new Option('--multi-tenant', 'other tenants may create a service principal for it'),
    new Option(
      '--accept-mapped-claims',
      'other tenants may map its name, role and other standard claims',
    ),
  ];
}

function propertiesOf({ options }: Call, held?: Application): Properties {
  const { multiTenant, logoutUrl, acceptMappedClaims } = options;
  const audience = multiTenant ? 'AzureADMultipleOrgs' : 'AzureADMyOrg';
  const oauth = oauthPropertiesOf(options, held);
  const web = ifAny({
    ...oauth.web,
    redirectUris: REPLY_URLS.read(options, held?.web.redirectUris),
    logoutUrl: logoutUrl === '' ? null : logoutUrl,
  });
  return {
    identifierUris: IDENTIFIERS.read(options, held?.identifierUris),
    signInAudience: multiTenant === undefined ? undefined : audience,
    web,
    api: ifAny({ ...oauth.api, acceptMappedClaims }),
    ...oauth.others,
    ...PROPERTIES.read(options),
  };
}

function report(call: Invocation, application: Application): void {
  const credentials = credentialsOf(application);
  call.report(application, () =>
    details({
      Application: application.displayName,
      Description: application.description,
      'App id': application.appId,
      'Object id': application.id,
      'Multi-tenant': application.signInAudience === 'AzureADMultipleOrgs',
      'Accepts mapped claims': application.api?.acceptMappedClaims === true,
      'Identifier URIs': application.identifierUris,
      'Reply URLs': application.web.redirectUris,
      'Logout URL': application.web.logoutUrl,
      ...oauthFields(application),
      'App roles': application.appRoles.map(({ value, displayName }) => value ?? displayName),
      ...credentialFields(credentials),
    }),
  );
  warnOfSecrets(call, credentials);
}

async function create(call: Call, displayName: string): Promise<void> {
  const { appId, json } = call.options;
  const body = {
    appId,
    displayName,
    ...propertiesOf(call),
    ...(await newCredentials(call.options)),
  };
  const graph = await call.graph();
  if (!appId) await checkNameIsFree(graph, APPLICATION, displayName, call.options);
  const application = await graph.post<Application>('/applications', body);
  report(call, application);
  if (!json) note(`\nFor sign-in, run: tenantry sp create --app-id ${application.appId}`);
}

async function set(call: Call, name: string): Promise<void> {
  const graph = await call.graph();
  const before = await find<Application>(graph, APPLICATION, name);
  await graph.patch(pathOf(APPLICATION, before), someChanges(propertiesOf(call, before)));
  const after = await read<Application>(graph, APPLICATION, before);
  await afterGrant(call, APPLICATION, after, () => report(call, after));
}

export function addApplication(program: Command): void {
  const group = defineGroup(program, {
    usage: 'app',
    aliases: ['application', 'apps', 'applications'],
    about: 'Manage registered applications, which several tenants can share',
    heading: HEADINGS.directory,
  });
  defineCommand(
    group,
    {
      usage: 'create <name>',
      about: 'Register an application; `sp create --app-id` then gives it sign-in',
      options: [
        new Option('--app-id <guid>', 'a fixed one, which only the operator may choose'),
        REPLY_URLS.creating('where tokens may be posted'),
        IDENTIFIERS.creating('a name that can serve as its realm'),
        ...applicationOptions(),
        ...creatingOAuthOptions(),
        ...credentialOptions(),
        duplicateOption(),
        ...PROPERTIES.options(),
      ],
      examples: [
        'app create Portal --multi-tenant --reply-url https://portal.example/signin',
        'app create Planner --spa-redirect-uri http://localhost:5173/ --id-token-claim email',
      ],
    },
    create,
  );
  addList(group, APPLICATION);
  defineCommand<AsOfOptions>(
    group,
    {
      usage: 'show <app>',
      about: 'Show one application',
      options: [asOfOption()],
      examples: ['app show Portal'],
    },
    async (call, name) =>
      call.options.asOf === undefined
        ? report(call, await find(await call.graph(), APPLICATION, name))
        : showWhole(call, APPLICATION, name),
  );
  defineCommand(
    group,
    {
      usage: 'set <app>',
      about: 'Change an application, and so all of its service principals',
      options: [
        ...REPLY_URLS.changing(),
        ...IDENTIFIERS.changing(),
        ...applicationOptions(),
        new Option('--no-multi-tenant', 'stop sign-in from other tenants at once'),
        new Option(
          '--no-accept-mapped-claims',
          "ignore other tenants' mappings of standard claims",
        ),
        ...changingOAuthOptions(),
        ...grantOptions(),
        ...PROPERTIES.options(),
      ],
      examples: ['app set Portal --add-reply-url https://localhost:5001/signin'],
    },
    set,
  );
  addCredentials(group, APPLICATION);
  addFederatedCredentials(group);
  addAppRoles(group, APPLICATION);
  addScopes(group);
  addPreauthorizedClients(group);
  addApiPermissions(group);
  addLinks(group, ownersOf(APPLICATION));
  addDelete(group, APPLICATION);
}
