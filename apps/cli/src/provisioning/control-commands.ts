import { Option, type Command } from 'commander';
import type { SynchronizationJobResponse } from '#schema';
import { note } from '#terminal';
import { warnUnlessDelivering } from '../delivery/absence.js';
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
  warnUnlessDelivering(await graph.get('/tenantry/delivery'));
}

function holdOf({ status: { quarantine } }: SynchronizationJobResponse): string | undefined {
  return quarantine?.reason === 'TooManyDeletes' ? quarantine.error.message : undefined;
}

async function start(call: Invocation, name: string): Promise<void> {
  const named = await namedJob(call, name);
  await order(call, named, ['start', 'Started']);
  if (holdOf(named.job)) {
    note('warning: it has stopped before many removals. See `tenantry provisioning approve`.');
  }
}

async function restart(call: Invocation<{ full?: boolean }>, name: string): Promise<void> {
  const criteria = call.options.full ? { resetScope: 'Full' } : undefined;
  await order(call, await namedJob(call, name), ['restart', 'Restarted'], { criteria });
}

async function approve(call: Invocation<{ yes?: boolean }>, name: string): Promise<void> {
  const named = await namedJob(call, name);
  const reason = holdOf(named.job);
  if (!reason) return call.say(named.job, 'No removals are waiting for approval.');
  await confirm(call.options, reason);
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
    start,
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
