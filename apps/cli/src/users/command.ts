import { Option, type Command } from 'commander';
import {
  find,
  nameOf,
  newPassword,
  pathOf,
  read,
  RequestError,
  route,
  USER,
  type Api,
  type Entry,
} from '#client';
import { domainOf, userDefaults } from '#domain';
import type { DomainResponse } from '#schema';
import { details, Failure, note, printable } from '#terminal';
import { defineCommand, defineGroup, HEADINGS } from '../invocation/define.js';
import { eitherOf, PropertyFlags, someChanges, switched } from '../invocation/flags.js';
import type { Invocation } from '../invocation/invocation.js';
import { readSecret } from '../invocation/prompts.js';
import { LINKED_COLUMNS } from '../objects/links.js';
import { addDelete, addList, addShow } from '../objects/object-commands.js';
import { addSwitches } from '../objects/switches.js';
import { blockOutcome } from './block.js';
import { addImport } from './import-command.js';
import { addMethods } from './method-commands.js';
import { addSessions } from './session-commands.js';

const PROPERTIES = new PropertyFlags({
  displayName: 'the name that people see',
  givenName: 'first name',
  surname: 'last name',
  mail: 'e-mail address',
  jobTitle: 'job title',
  department: 'department',
});

interface UserOptions {
  readonly passwordStdin?: boolean;
  readonly mustChange?: boolean;
  readonly immutableId?: string;
  readonly rename?: string;
  readonly enable?: boolean;
  readonly disable?: boolean;
}

type Call = Invocation<UserOptions>;

function passwordOptions(): Option[] {
  return [
    new Option('--password-stdin', 'read the password from standard input, and generate none'),
    new Option('--must-change', 'the user has to choose another at the next sign-in'),
  ];
}

function userOptions(): Option[] {
  const about = 'the id that the provider of a federated domain sends';
  return [new Option('--immutable-id <id>', about), ...PROPERTIES.options()];
}

async function passwordProfile({ options }: Call): Promise<{ password: string }> {
  const password = await (options.passwordStdin ? readSecret('password') : newPassword());
  return { password, ...(options.mustChange && { forceChangePasswordNextSignIn: true }) };
}

/** A generated password is shown this once, and one that was given never. */
function reportUser(call: Call, user: Entry, profile?: { password: string }): void {
  const password = call.options.passwordStdin ? undefined : profile?.password;
  call.report({ ...user, password }, () =>
    details({ User: nameOf(user), Name: user.displayName, Id: user.id, Password: password }),
  );
  if (password && !call.options.json) note('\nKeep the password: it is not shown again.');
}

/** A name without a domain gets the tenant's default one. */
async function placeOf(graph: Api, name: string): Promise<[upn: string, domain?: DomainResponse]> {
  if (name.includes('@')) {
    return [name, await graph.find<DomainResponse>(route`/domains/${domainOf(name)}`)];
  }
  const [domain] = await graph.list<DomainResponse>('/domains?$filter=isDefault eq true');
  return [`${name}@${domain?.id}`, domain];
}

/** Graph's refusals of a name, in the command line's words. */
function reworded(error: unknown, name: string): unknown {
  if (!(error instanceof RequestError)) return error;
  const domain = domainOf(name);
  const advice = Object.entries({
    'same value for property userPrincipalName': `The user ${name} exists already.`,
    'needs an onPremisesImmutableId': `${domain} is federated, so give the user an --immutable-id.`,
    'verified domain names': `${domain} is not a verified domain of this tenant. See \`tenantry domain list\`.`,
  }).find(([words]) => error.message.includes(words));
  return advice ? new Failure(printable(advice[1])) : error;
}

async function create(call: Call, name: string): Promise<void> {
  const { immutableId, passwordStdin } = call.options;
  const graph = await call.graph();
  // Only a user with an immutable id can be federated, so the others need no right to read domains.
  const [userPrincipalName, domain] =
    name.includes('@') && !immutableId ? [name] : await placeOf(graph, name);
  const federated = domain?.authenticationType === 'Federated';
  if (federated && passwordStdin) {
    throw new Failure(`${domain.id} is federated, so its users have no password here.`);
  }
  const profile = federated ? undefined : await passwordProfile(call);
  const properties = PROPERTIES.read(call.options);
  const user = await call
    .write<Entry>(graph, 'POST', '/users', {
      ...userDefaults(userPrincipalName, properties),
      userPrincipalName,
      onPremisesImmutableId: immutableId,
      passwordProfile: profile,
      ...properties,
    })
    .catch((error: unknown) => {
      throw reworded(error, userPrincipalName);
    });
  reportUser(call, user, profile);
}

async function set(call: Call, name: string, done = 'Updated'): Promise<void> {
  const { rename, immutableId, enable, disable } = call.options;
  const changes = someChanges({
    userPrincipalName: rename,
    onPremisesImmutableId: immutableId === '' ? null : immutableId,
    accountEnabled: switched(enable, disable),
    ...PROPERTIES.read(call.options),
  });
  const graph = await call.graph();
  const before = await find(graph, USER, name);
  await call.write(graph, 'PATCH', pathOf(USER, before), changes);
  const user = await read(graph, USER, before);
  // A synced user whose block is lifted may still be disabled in the source directory.
  const verb = enable && !user.accountEnabled ? 'Updated' : done;
  call.say(user, `${verb} the user ${nameOf(user)}.${blockOutcome(before, user)}`);
}

export function addUser(program: Command): void {
  const group = defineGroup(program, {
    usage: 'user',
    aliases: ['users'],
    about: 'Manage users, their passwords and their second factors',
    heading: HEADINGS.directory,
  });
  defineCommand(
    group,
    {
      usage: 'create <name>',
      about: 'Create a user, with a generated password that is shown once',
      options: [...passwordOptions(), ...userOptions()],
      examples: [
        'user create user1@corp.example --display-name "User One"',
        'user create user2 --password-stdin < password.txt',
      ],
    },
    create,
  );
  addImport(group);
  addList(group, USER);
  addShow(group, USER);
  defineCommand(
    group,
    {
      usage: 'set <user>',
      about: 'Change, rename, disable or enable a user',
      options: [
        ...eitherOf(
          new Option('--enable', "allow sign-in, or lift a synced user's block"),
          new Option('--disable', 'stop sign-in at once; DirSync does not undo it'),
        ),
        new Option('--rename <name>', 'a new user principal name'),
        ...userOptions(),
      ],
      examples: [
        'user set user1@corp.example --disable',
        'user set user1@corp.example --job-title Buyer --set usageLocation=GB',
      ],
    },
    set,
  );
  addSwitches(group, USER, set);
  defineCommand<UserOptions>(
    group,
    {
      usage: 'reset-password <user>',
      about: 'Give a user a new password, which ends their sessions',
      options: passwordOptions(),
      examples: ['user reset-password user1@corp.example --must-change'],
    },
    async (call, name) => {
      const graph = await call.graph();
      const user = await find(graph, USER, name);
      const profile = await passwordProfile(call);
      await call.write(graph, 'PATCH', pathOf(USER, user), { passwordProfile: profile });
      const { id, userPrincipalName, displayName } = user;
      reportUser(call, { id, userPrincipalName, displayName }, profile);
    },
  );
  defineCommand(
    group,
    {
      usage: 'revoke-sessions <user>',
      about: "End all of a user's sign-in sessions",
      examples: ['user revoke-sessions user1@corp.example'],
    },
    async (call, name) => {
      const graph = await call.graph();
      const user = await find(graph, USER, name);
      await call.write(graph, 'POST', `${pathOf(USER, user)}/revokeSignInSessions`, {});
      call.say({ id: user.id, revoked: true }, `Ended the sessions of ${nameOf(user)}.`);
    },
  );
  defineCommand(
    group,
    {
      usage: 'memberships <user>',
      about: "List a user's groups and roles, nested ones included",
      examples: ['user memberships user1@corp.example'],
    },
    async (call, name) => {
      const graph = await call.graph();
      const user = await find(graph, USER, name);
      const entries = await graph.list<Entry>(`${pathOf(USER, user)}/transitiveMemberOf?$top=999`);
      call.list(entries, LINKED_COLUMNS, `${nameOf(user)} is in no group and has no role.`);
    },
  );
  addMethods(group);
  addSessions(group);
  addDelete(group, USER);
}
