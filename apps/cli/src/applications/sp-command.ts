import { Option, type Command } from 'commander';
import {
  credentialsOf,
  describe,
  find,
  pathOf,
  read,
  SERVICE_PRINCIPAL,
  type Properties,
  type ServicePrincipal,
} from '#client';
import type { ProvisioningResponse } from '#schema';
import { details, Failure, note, printable, UsageError } from '#terminal';
import { defineCommand, defineGroup, HEADINGS } from '../invocation/define.js';
import {
  asOfOption,
  eitherOf,
  PropertyFlags,
  someChanges,
  switched,
  type AsOfOptions,
} from '../invocation/flags.js';
import type { Invocation } from '../invocation/invocation.js';
import { checkNameIsFree, duplicateOption } from '../objects/duplicates.js';
import { addLinks, ownersOf } from '../objects/links.js';
import { addDelete, addList, showWhole } from '../objects/object-commands.js';
import { addSwitches } from '../objects/switches.js';
import { addAppRoles } from './app-role-commands.js';
import { addAssignments } from './assignment-commands.js';
import { addCredentials, credentialFields, warnOfSecrets } from './credential-commands.js';
import { ListFlags, REPLY_URLS } from './list-flags.js';
import { mappingWarning } from './mapping-warning.js';
import { credentialOptions, newCredentials, type CredentialOptions } from './new-credentials.js';
import { addPermissions } from './permission-commands.js';
import { afterGrant, grantOptions, progressOf, provisioningOf } from './provisioning.js';
import { addSaml } from './saml-commands.js';
import { createFromMetadata, samlOptions, type SamlOptions } from './saml-setup.js';

const NAMES = new ListFlags('spn', 'name', 'service principal name');

const PROPERTIES = new PropertyFlags({
  displayName: 'the name that people see',
  description: 'what it is for',
  logoutUrl: 'where it is told of a sign-out',
});

interface PrincipalOptions extends SamlOptions, CredentialOptions {
  readonly appId?: string;
  readonly displayName?: string;
  readonly enable?: boolean;
  readonly disable?: boolean;
  readonly tokenType?: string;
  readonly groupClaims?: boolean;
}

type Call = Invocation<PrincipalOptions>;

function signInOptions(): Option[] {
  return [
    new Option('--require-assignment', 'only those who are assigned may sign in'),
    new Option('--token-type <type>', 'the format of its tokens').choices(['saml20', 'saml11']),
    new Option('--group-claims', "put the user's groups in its tokens"),
  ];
}

function propertiesOf({ options }: Call, held?: ServicePrincipal): Properties {
  const { tokenType, groupClaims } = options;
  const policy = { ...(tokenType && { tokenType }), ...(groupClaims != null && { groupClaims }) };
  return {
    servicePrincipalNames: NAMES.read(options, held?.servicePrincipalNames),
    replyUrls: REPLY_URLS.read(options, held?.replyUrls),
    accountEnabled: switched(options.enable, options.disable),
    appRoleAssignmentRequired: options.requireAssignment,
    tokenPolicy: Object.keys(policy).length > 0 ? { ...held?.tokenPolicy, ...policy } : undefined,
    ...PROPERTIES.read(options),
  };
}

function report(
  call: Invocation,
  principal: ServicePrincipal,
  provisioning?: ProvisioningResponse,
): void {
  const credentials = credentialsOf(principal);
  call.report({ ...principal, provisioning }, () =>
    details({
      'Service principal': principal.displayName,
      Description: principal.description,
      'App id': principal.appId,
      'Object id': principal.id,
      Enabled: principal.accountEnabled,
      Names: principal.servicePrincipalNames,
      'Reply URLs': principal.replyUrls.length > 0 ? principal.replyUrls : 'none',
      'Logout URL': principal.logoutUrl,
      Assignment: principal.appRoleAssignmentRequired ? 'required' : undefined,
      'App roles': principal.appRoles.map(({ value, displayName }) => value ?? displayName),
      'Token policy': principal.tokenPolicy,
      Realm: provisioning?.realm,
      Metadata: provisioning?.metadataUrl,
      State: provisioning?.state,
      ...credentialFields(credentials),
    }),
  );
  warnOfSecrets(call, credentials);
  const warning = provisioning && mappingWarning(principal, provisioning.realm);
  if (warning) note(`warning: ${warning}`);
}

async function create(call: Call, name?: string): Promise<void> {
  const { appId, displayName = name, samlMetadata, metadataCa, entityId } = call.options;
  if (samlMetadata !== undefined) return createFromMetadata(call, samlMetadata, displayName);
  if (metadataCa ?? entityId)
    throw new UsageError('--metadata-ca and --entity-id need --saml-metadata.');
  if (!appId && !displayName) {
    throw new UsageError('Give it a name, or the --app-id of a registered application.');
  }
  const body = {
    appId,
    displayName,
    ...propertiesOf(call),
    ...(await newCredentials(call.options)),
  };
  const graph = await call.graph();
  if (!appId) await checkNameIsFree(graph, SERVICE_PRINCIPAL, displayName ?? '', call.options);
  const principal = await graph.post<ServicePrincipal>('/servicePrincipals', body);
  await afterGrant(call, SERVICE_PRINCIPAL, principal, (state) => report(call, principal, state));
}

async function set(call: Call, name: string): Promise<void> {
  const graph = await call.graph();
  const before = await find<ServicePrincipal>(graph, SERVICE_PRINCIPAL, name);
  const changes = someChanges(propertiesOf(call, before));
  await graph.patch(pathOf(SERVICE_PRINCIPAL, before), changes);
  const after = await read<ServicePrincipal>(graph, SERVICE_PRINCIPAL, before);
  await afterGrant(call, SERVICE_PRINCIPAL, after, (state) => report(call, after, state));
  checkNoneInherited(after, changes);
}

/** The directory accepts a list without what the application gives, and keeps giving it. */
export function checkNoneInherited(after: ServicePrincipal, changes: Properties): void {
  const kept = (['replyUrls', 'servicePrincipalNames'] as const).flatMap((property) => {
    const wanted = changes[property] as string[] | undefined;
    return after[property].filter(
      (item) => wanted && item !== after.appId && !wanted.includes(item),
    );
  });
  if (kept.length === 0) return;
  throw new Failure(
    printable(
      `It still has ${kept.join(', ')} from its application. Remove that with \`tenantry app set ${after.appId}\`, in the application's own tenant.`,
    ),
  );
}

async function show(call: Invocation, name: string): Promise<void> {
  const graph = await call.graph();
  const principal = await find<ServicePrincipal>(graph, SERVICE_PRINCIPAL, name);
  const provisioning = await provisioningOf(graph, principal);
  report(call, principal, provisioning);
  const explain = provisioning.state === 'pending' && !call.options.json;
  const progress = explain && (await progressOf(graph, principal));
  if (progress) note(`\n${describe(progress)}`);
}

export function addServicePrincipal(program: Command): void {
  const group = defineGroup(program, {
    usage: 'sp',
    aliases: ['service-principal'],
    about: 'Manage service principals, which give applications sign-in',
    heading: HEADINGS.directory,
  });
  defineCommand(
    group,
    {
      usage: 'create [name]',
      about: 'Create a service principal: stand-alone, or for a registered application',
      options: [
        ...samlOptions([
          new Option('--app-id <guid>', "an application's, or a fixed one (default: a random one)"),
          REPLY_URLS.creating('where tokens may be posted'),
          NAMES.creating('a service principal name, which can serve as its realm'),
          ...signInOptions(),
          ...credentialOptions(),
          ...PROPERTIES.options(),
        ]),
        ...grantOptions(),
        duplicateOption(),
      ],
      examples: [
        'sp create Expenses --reply-url https://expenses.example/signin --wait',
        'sp create Wiki --saml-metadata https://wiki.example/saml/metadata',
        'sp create Reports --secret --json',
        'sp create Legacy --spn Legacy/localhost --symmetric-key --start 2026-01-01 --end 2028-01-01',
      ],
    },
    create,
  );
  addList(group, SERVICE_PRINCIPAL);
  defineCommand<AsOfOptions>(
    group,
    {
      usage: 'show <sp>',
      about: 'Show one, with its realm, its metadata URL and whether it is live',
      options: [asOfOption()],
      examples: ['sp show Expenses'],
    },
    (call, name) =>
      call.options.asOf === undefined ? show(call, name) : showWhole(call, SERVICE_PRINCIPAL, name),
  );
  defineCommand(
    group,
    {
      usage: 'set <sp>',
      about: 'Change, disable or enable a service principal',
      options: [
        ...REPLY_URLS.changing(),
        ...NAMES.changing(),
        ...eitherOf(
          new Option('--enable', 'issue tokens for it'),
          new Option('--disable', 'stop issuing at once'),
        ),
        ...grantOptions(),
        ...signInOptions(),
        new Option('--no-require-assignment', 'every user of the tenant may sign in'),
        new Option('--no-group-claims', 'leave groups out of its tokens'),
        ...PROPERTIES.options(),
      ],
      examples: [
        'sp set Expenses --add-reply-url https://localhost:5001/signin --wait',
        'sp set Expenses --disable',
      ],
    },
    set,
  );
  addSwitches(group, SERVICE_PRINCIPAL, set, grantOptions());
  addCredentials(group, SERVICE_PRINCIPAL);
  addSaml(group);
  addAppRoles(group, SERVICE_PRINCIPAL);
  addAssignments(group);
  addPermissions(group);
  addLinks(group, ownersOf(SERVICE_PRINCIPAL));
  addDelete(group, SERVICE_PRINCIPAL);
}
