import { Option, type Command } from 'commander';
import { defineCommand } from '../invocation/define.js';
import type { Invocation } from '../invocation/invocation.js';
import { confirm, yesOption } from '../invocation/prompts.js';
import { namedJob, type NamedJob } from './named-job.js';

async function order(
  call: Invocation,
  { graph, principal, path }: NamedJob,
  [action, done]: readonly [action: string, done: string],
  body?: object,
): Promise<void> {
  await graph.post(`${path}/${action}`, body);
  call.say(await graph.get<object>(path), `${done} the job of ${principal.displayName}.`);
}

async function restart(call: Invocation<{ full?: boolean }>, name: string): Promise<void> {
  const criteria = call.options.full ? { resetScope: 'Full' } : undefined;
  await order(call, await namedJob(call, name), ['restart', 'Restarted'], { criteria });
}

async function approve(call: Invocation<{ yes?: boolean }>, name: string): Promise<void> {
  const named = await namedJob(call, name);
  const { quarantine } = named.job.status;
  if (quarantine?.reason !== 'TooManyDeletes') {
    return call.say(named.job, 'No removals are waiting for approval.');
  }
  await confirm(call.options, quarantine.error.message);
  await order(call, named, ['approveRemovals', 'Approved the removals by']);
}

export function addControls(group: Command): void {
  defineCommand(
    group,
    {
      usage: 'start <sp>',
      aliases: ['resume'],
      about: 'Start a job, or let it go on from where it stopped',
      examples: ['provisioning start Wiki'],
    },
    async (call, name) => order(call, await namedJob(call, name), ['start', 'Started']),
  );
  defineCommand(
    group,
    {
      usage: 'pause <sp>',
      about: 'Pause a job. Changes wait for it, also those that disable someone',
      examples: ['provisioning pause Wiki'],
    },
    async (call, name) => order(call, await namedJob(call, name), ['pause', 'Paused']),
  );
  defineCommand(
    group,
    {
      usage: 'restart <sp>',
      about: 'Have a job compare every user and group again',
      options: [new Option('--full', 'also forget which account is whose, and match them anew')],
      examples: ['provisioning restart Wiki'],
    },
    restart,
  );
  defineCommand(
    group,
    {
      usage: 'approve <sp>',
      about: 'Let a job that has stopped before many removals make them',
      options: [yesOption()],
      examples: ['provisioning approve Wiki --yes'],
    },
    approve,
  );
}
