import type { Command } from 'commander';
import { find, findAny, GROUP, pathOf, USER } from '#client';
import type { OnDemandKey, OnDemandResponse, OnDemandValue } from '#schema';
import type { ProvisionedAccount } from '#schema';
import { details, table, type Columns } from '#terminal';
import { defineCommand } from '../invocation/define.js';
import type { Invocation } from '../invocation/invocation.js';
import { changesIn } from './comparison-commands.js';
import { namedJob } from './named-job.js';

const COLUMNS: Columns<ProvisionedAccount> = {
  application: 'applicationName',
  account: 'account',
  'in scope': 'inScope',
  pending: 'pending',
  'id there': 'targetId',
  problem: ({ lastAttempt }) => lastAttempt?.error,
};

async function send(call: Invocation, name: string, who: string): Promise<void> {
  const { graph, path } = await namedJob(call, name);
  const { kind, entry } = await findAny(graph, [USER, GROUP], who);
  const subjects = [{ objectId: entry.id, objectTypeName: kind === USER ? 'User' : 'Group' }];
  const answer = await graph.post<OnDemandResponse>(`${path}/provisionOnDemand`, {
    parameters: [{ subjects }],
  });
  const key = JSON.parse(answer.key) as OnDemandKey;
  const value = JSON.parse(answer.value) as OnDemandValue;
  const { errorCode, errorMessage } = key.details;
  call.report({ ...key, ...value }, () =>
    [
      table(value.provisioningSteps, { step: 'type', status: 'status', what: 'description' }),
      details({ Result: key.result, Why: errorMessage ?? errorCode, Changes: changesIn(value) }),
    ].join('\n\n'),
  );
  if (key.result === 'Failure') process.exitCode = 1;
}

async function listAccounts(call: Invocation, name: string): Promise<void> {
  const graph = await call.graph();
  const path = `${pathOf(USER, await find(graph, USER, name))}/provisionedAccounts`;
  const accounts = await graph.list<ProvisionedAccount>(path);
  call.list(accounts, COLUMNS, 'No job provisions this user.');
}

export function addAccounts(group: Command): void {
  defineCommand(
    group,
    {
      usage: 'send <sp> <user-or-group>',
      about: 'Provision one user or group now, even while the job is paused, and show each step',
      examples: ['provisioning send Wiki user1@corp.example'],
    },
    send,
  );
  defineCommand(
    group,
    {
      usage: 'accounts <user>',
      about: "List the applications that a user's account has reached, or is on its way to",
      examples: ['provisioning accounts user1@corp.example'],
    },
    listAccounts,
  );
}
