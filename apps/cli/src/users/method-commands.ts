import { Option, type Command } from 'commander';
import { find, nameOf, pathOf, route, USER } from '#client';
import { detailsOfMethod, endOfShownPass, fold, kindOfMethod, METHOD_KINDS } from '#domain';
import { PASS_MINUTES, type MethodResponse, type RegistrationDetailsResponse } from '#schema';
import { details, Failure, note, printable, UsageError, type Columns } from '#terminal';
import { defineCommand, defineGroup } from '../invocation/define.js';
import { duration } from '../invocation/flags.js';
import type { Invocation } from '../invocation/invocation.js';
import { confirm, yesOption } from '../invocation/prompts.js';

interface PassOptions {
  readonly lifetime?: number;
  readonly start?: string;
  readonly once?: boolean;
}

const COLUMNS: Columns<MethodResponse> = {
  kind: kindOfMethod,
  details: detailsOfMethod,
  added: 'createdDateTime',
  'last used': 'lastUsedDateTime',
  ends: endOfShownPass,
  id: 'id',
};

const UNPROTECTED_COLUMNS: Columns<RegistrationDetailsResponse> = {
  user: 'userPrincipalName',
  name: 'userDisplayName',
  administrator: 'isAdmin',
  id: 'id',
};

async function userNamed(call: Invocation, name: string): Promise<[name: string, path: string]> {
  const user = await find(await call.graph(), USER, name);
  return [nameOf(user), `${pathOf(USER, user)}/authentication`];
}

async function list(call: Invocation, name: string): Promise<void> {
  const [user, path] = await userNamed(call, name);
  const methods = await (await call.graph()).list<MethodResponse>(`${path}/methods`);
  call.list(methods, COLUMNS, `${user} has no sign-in method here.`);
}

async function remove(
  call: Invocation<{ yes?: boolean }>,
  name: string,
  wanted: string,
): Promise<void> {
  const [[user, path], graph] = [await userNamed(call, name), await call.graph()];
  const [method, another] = (await graph.list<MethodResponse>(`${path}/methods`)).filter((each) =>
    [each.id, kindOfMethod(each), fold(each.displayName ?? each.id)].includes(fold(wanted)),
  );
  if (!method || another) {
    const problem = `${user} has ${another ? 'more than one' : 'no'} method "${wanted}".`;
    throw new Failure(printable(`${problem} \`tenantry user method list ${user}\` gives the ids.`));
  }
  const kind = kindOfMethod(method);
  if (kind === 'password') {
    throw new Failure('A password cannot be removed. See `tenantry user reset-password`.');
  }
  const what = `${METHOD_KINDS[kind].name.toLowerCase()} of ${user}`;
  await confirm(call.options, `This removes the ${what} for good.`);
  await call.write(
    graph,
    'DELETE',
    `${path}/${METHOD_KINDS[kind].collection}${route`/${method.id}`}`,
  );
  call.say({ id: method.id, removed: true }, `Removed the ${what}.`);
}

function minutesOf(lifetime: number | undefined): number | undefined {
  if (lifetime === undefined) return undefined;
  const minutes = lifetime / 60_000;
  const isAllowed = minutes >= PASS_MINUTES.least && minutes <= PASS_MINUTES.most;
  if (isAllowed && Number.isInteger(minutes)) return minutes;
  throw new UsageError('--lifetime must be whole minutes from 10m to 30d, such as 8h.');
}

async function givePass(call: Invocation<PassOptions>, name: string): Promise<void> {
  const { lifetime, start, once, json } = call.options;
  const body = { lifetimeInMinutes: minutesOf(lifetime), startDateTime: start, isUsableOnce: once };
  const [user, path] = await userNamed(call, name);
  const passes = `${path}/${METHOD_KINDS['access-pass'].collection}`;
  const pass = await call.write<MethodResponse>(await call.graph(), 'POST', passes, body);
  call.report(pass, () =>
    details({
      User: user,
      'Access pass': pass.temporaryAccessPass,
      From: pass.startDateTime,
      Until: endOfShownPass(pass),
      State: detailsOfMethod(pass),
    }),
  );
  if (!json)
    note('\nKeep the pass: it is not shown again. It takes the place of a password or a code.');
}

async function listUnprotected(call: Invocation<{ administrators?: boolean }>): Promise<void> {
  const { administrators } = call.options;
  const filter = `isMfaRegistered eq false${administrators ? ' and isAdmin eq true' : ''}`;
  const path = `/reports/authenticationMethods/userRegistrationDetails?$top=999&$filter=${filter}`;
  const rows = await (await call.graph()).list<RegistrationDetailsResponse>(path);
  const who = administrators ? 'administrator' : 'user';
  call.list(rows, UNPROTECTED_COLUMNS, `Every enabled ${who} has a second factor.`);
}

export function addMethods(users: Command): void {
  const group = defineGroup(users, {
    usage: 'method',
    aliases: ['methods'],
    about: "List and remove a user's second factors",
  });
  defineCommand(
    group,
    {
      usage: 'list <user>',
      about: 'List the ways in which a user can sign in',
      examples: ['user method list user1@corp.example'],
    },
    list,
  );
  defineCommand(
    group,
    {
      usage: 'remove <user> <method>',
      about: 'Remove a method, by its id, its name or its kind, at once',
      options: [yesOption()],
      examples: ['user method remove user1@corp.example totp'],
    },
    remove,
  );
  defineCommand(
    users,
    {
      usage: 'access-pass <user>',
      about: 'Give a temporary access pass, for a first sign-in or a lost device',
      options: [
        duration('--lifetime <duration>', 'how long it lasts, from 10m to 30d; the default is 1h'),
        new Option('--start <time>', 'when it begins, as an ISO time; the default is now'),
        new Option('--once', 'it works for one sign-in'),
      ],
      examples: ['user access-pass user1@corp.example --lifetime 8h --once'],
    },
    givePass,
  );
  defineCommand(
    users,
    {
      usage: 'without-second-factor',
      about: 'List the enabled users who have no authenticator app and no passkey',
      options: [new Option('--administrators', 'only those in a directory role')],
      examples: ['user without-second-factor --administrators'],
    },
    listUnprotected,
  );
}
