import { Option, type Command } from 'commander';
import { find, hasSecurityDefaults, USER } from '#client';
import {
  ACCESS_PATHS,
  appliesInWords,
  CLIENT_APP_TYPES,
  controlsInWords,
  outlineOf,
  verdictOf,
  type WhatIfResult,
} from '#domain';
import type { Collection } from '#schema';
import { table, UsageError } from '#terminal';
import { defineCommand } from '../invocation/define.js';
import { repeatable } from '../invocation/flags.js';
import type { Invocation } from '../invocation/invocation.js';
import { entryNamed } from './names.js';

interface WhatIfOptions {
  readonly app?: string[];
  readonly registration?: boolean;
  readonly ip?: string;
  readonly clientType: string;
}

async function whatIf(call: Invocation<WhatIfOptions>, user: string): Promise<void> {
  const { app, registration, ip: ipAddress, clientType: clientAppType } = call.options;
  if (!app && !registration) throw new UsageError('Give --app or --registration.');
  const graph = await call.graph();
  const appIds = app?.map((name) => entryNamed(graph, 'application', name));
  const signInContext = appIds
    ? { includeApplications: await Promise.all(appIds) }
    : { userAction: 'registerSecurityInformation' };
  const { value } = await graph.post<Collection<WhatIfResult>>(`/${ACCESS_PATHS.whatIf}`, {
    signInIdentity: { userId: (await find(graph, USER, user)).id },
    signInContext,
    signInConditions: { ipAddress, clientAppType },
  });
  const { sentence } = verdictOf(value, !registration && (await hasSecurityDefaults(graph)));
  const rows = table(value, {
    policy: 'displayName',
    applies: appliesInWords,
    then: (result) => controlsInWords(outlineOf(result)),
  });
  call.report(value, () => (value.length > 0 ? `${sentence}\n\n${rows}` : sentence));
}

export function addWhatIf(parent: Command): void {
  defineCommand(
    parent,
    {
      usage: 'what-if <user>',
      about: 'Say what the policies would do with a sign-in',
      options: [
        repeatable('--app <name>', 'the client, and each API that it calls'),
        new Option('--registration', 'the user registers a method instead').conflicts('app'),
        new Option('--ip <address>', 'where the user is'),
        new Option('--client-type <type>', 'how they sign in; other is the password grant')
          .choices(CLIENT_APP_TYPES.filter((type) => type !== 'all'))
          .default('browser'),
      ],
      examples: ['policy what-if user1@corp.example --app Expenses --ip 192.0.2.7'],
    },
    whatIf,
  );
}
