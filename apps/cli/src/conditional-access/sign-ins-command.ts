import { Option, type Command } from 'commander';
import { find, query, USER } from '#client';
import { methodsInWords, RESULT_WORDS } from '#domain';
import type { SignInResponse } from '#schema';
import type { Columns } from '#terminal';
import { periodOptions, type PeriodOptions } from '../audit/period.js';
import { defineCommand, HEADINGS } from '../invocation/define.js';
import { wholeNumber } from '../invocation/flags.js';
import type { Invocation } from '../invocation/invocation.js';
import { entryNamed } from './names.js';

const USUAL_COUNT = 25;
const LARGEST_PAGE = 100;

interface SignInsOptions extends PeriodOptions {
  readonly user?: string;
  readonly app?: string;
  readonly failures?: boolean;
  readonly limit: number;
}

const COLUMNS: Columns<SignInResponse> = {
  time: ({ createdDateTime }) => createdDateTime.replace(/\.\d+/, ''),
  outcome: ({ outcome, code }) => code ?? outcome,
  user: ({ userPrincipalName, userId }) => userPrincipalName ?? userId,
  application: ({ appDisplayName, appId }) => appDisplayName ?? appId,
  by: 'protocol',
  from: 'ipAddress',
  methods: ({ authenticationMethods }) => methodsInWords(authenticationMethods),
  policies: ({ appliedConditionalAccessPolicies: applied }) =>
    applied.map(({ id, displayName, result }) => `${displayName ?? id} (${RESULT_WORDS[result]})`),
};

async function signIns(call: Invocation<SignInsOptions>): Promise<void> {
  const { user, app, failures, since, until, limit } = call.options;
  const graph = await call.graph();
  const options = query({
    userId: user === undefined ? undefined : (await find(graph, USER, user)).id,
    appId: app === undefined ? undefined : await entryNamed(graph, 'application', app),
    outcome: failures ? 'failure' : undefined,
    since,
    until,
    $top: Math.min(limit, LARGEST_PAGE),
  });
  const records = await graph.list<SignInResponse>(`/tenantry/signIns${options}`, limit);
  call.list(records, COLUMNS, 'No such sign-in has been recorded lately.');
}

export function addSignIns(program: Command): void {
  defineCommand(
    program,
    {
      usage: 'sign-ins',
      about: 'List recent sign-ins, with their addresses, methods and policies',
      heading: HEADINGS.operating,
      options: [
        new Option('--user <name>', "only this user's"),
        new Option('--app <name>', 'only those to this application'),
        new Option('--failures', 'only those that failed'),
        ...periodOptions(),
        wholeNumber('--limit <count>', 'at most this many').default(USUAL_COUNT),
      ],
      examples: ['sign-ins --user user1@corp.example', 'sign-ins --failures --since 1d --json'],
    },
    signIns,
  );
}
