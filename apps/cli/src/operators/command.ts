import type { Command } from 'commander';
import { route } from '#client';
import type { NewOperatorTokenResponse, OperatorTokenResponse } from '#schema';
import { note } from '#terminal';
import { defineCommand, defineGroup, HEADINGS } from '../invocation/define.js';
import type { Invocation } from '../invocation/invocation.js';
import { confirm, yesOption } from '../invocation/prompts.js';
import { SCOPES } from '../invocation/scopes.js';

const PATH = '/operator-tokens';

async function list(call: Invocation): Promise<void> {
  call.list(
    await call.ops.list<OperatorTokenResponse>(PATH),
    { name: 'name', created: 'createdDateTime', revoked: 'revokedDateTime' },
    'There is no named token. `tenantry operator-token create` makes one.',
  );
}

async function create(call: Invocation, name: string): Promise<void> {
  const made = await call.ops.post<NewOperatorTokenResponse>(PATH, { name });
  call.say(made, made.token);
  note('It is shown only this once. Its holder sets it as TENANTRY_OPERATOR_TOKEN.');
}

async function revoke(call: Invocation<{ readonly yes?: boolean }>, name: string): Promise<void> {
  await confirm(call.options, `The token ${name} stops working, and its name is not used again.`);
  await call.ops.send('DELETE', PATH + route`/${name}`);
  call.say({ name, revoked: true }, `Revoked ${name}.`);
}

export function addOperatorToken(program: Command): void {
  const group = defineGroup(program, {
    usage: 'operator-token',
    aliases: ['operator-tokens'],
    about: 'Give each operator a token that the log names',
    heading: HEADINGS.operating,
  });
  const scope = SCOPES.changesAllTenants;
  defineCommand(
    group,
    {
      usage: 'list',
      about: 'List the named tokens, revoked ones included',
      scope: SCOPES.readsAllTenants,
      examples: ['operator-token list'],
    },
    list,
  );
  defineCommand(
    group,
    {
      usage: 'create <name>',
      about: "Make a named token. This needs the server's own token",
      scope,
      examples: ['operator-token create on-call'],
    },
    create,
  );
  defineCommand(
    group,
    {
      usage: 'revoke <name>',
      about: 'End a named token, and its console sessions, at once',
      options: [yesOption()],
      scope,
      examples: ['operator-token revoke on-call --yes'],
    },
    revoke,
  );
}
