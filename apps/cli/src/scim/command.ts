import type { Command } from 'commander';
import { oneNamed, route, SCIM_TOKENS_PATH } from '#client';
import type { NewScimTokenResponse, ScimTokenResponse } from '#schema';
import { details, Failure, note, printable, type Columns } from '#terminal';
import { defineCommand, defineGroup, HEADINGS } from '../invocation/define.js';
import type { Invocation } from '../invocation/invocation.js';
import { confirm, yesOption } from '../invocation/prompts.js';

const COLUMNS: Columns<ScimTokenResponse> = {
  name: 'displayName',
  'ends in': 'hint',
  created: 'createdDateTime',
  id: 'id',
};

async function tokensOf(call: Invocation): Promise<ScimTokenResponse[]> {
  return (await call.graph()).list<ScimTokenResponse>(SCIM_TOKENS_PATH);
}

function unusedName(tokens: readonly ScimTokenResponse[]): string {
  let number = 1;
  while (oneNamed(tokens, `Token ${number}`)) number++;
  return `Token ${number}`;
}

async function create(call: Invocation, name?: string): Promise<void> {
  const displayName = name ?? unusedName(await tokensOf(call));
  const graph = await call.graph();
  const created = await graph.post<NewScimTokenResponse>(SCIM_TOKENS_PATH, { displayName });
  call.report(created, () =>
    details({ Name: displayName, URL: created.url, Token: created.token }),
  );
  if (!call.options.json) note('\nKeep the token: it is not shown again.');
}

async function revoke(call: Invocation<{ yes?: boolean }>, name: string): Promise<void> {
  const token = oneNamed(await tokensOf(call), name);
  if (!token) {
    const hint = 'See `tenantry scim token list`.';
    throw new Failure(`There is no SCIM token "${printable(name)}". ${hint}`);
  }
  const { id, displayName } = token;
  await confirm(call.options, `The client that has the token ${displayName} will be refused.`);
  await (await call.graph()).delete(SCIM_TOKENS_PATH + route`/${id}`);
  call.say({ id, revoked: true }, `Revoked the SCIM token ${displayName}.`);
}

export function addScim(program: Command): void {
  const scim = defineGroup(program, {
    usage: 'scim',
    about: 'Let another identity provider write users and groups here',
    heading: HEADINGS.directory,
  });
  const group = defineGroup(scim, {
    usage: 'token',
    aliases: ['tokens'],
    about: 'Create, list and revoke the tokens of SCIM clients',
  });
  defineCommand(
    group,
    {
      usage: 'create [name]',
      about: 'Create a token, and show it once with the URL that it opens',
      examples: ['scim token create Okta', 'scim token create --json'],
    },
    create,
  );
  defineCommand(
    group,
    { usage: 'list', about: 'List the tokens that work', examples: ['scim token list'] },
    async (call) => call.list(await tokensOf(call), COLUMNS, 'There are no SCIM tokens.'),
  );
  defineCommand(
    group,
    {
      usage: 'revoke <token>',
      aliases: ['delete', 'remove', 'rm'],
      about: 'Revoke a token, at once. The users and groups that it wrote stay',
      options: [yesOption()],
      examples: ['scim token revoke Okta --yes'],
    },
    revoke,
  );
}
