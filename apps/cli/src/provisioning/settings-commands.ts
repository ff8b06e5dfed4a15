import { Option, type Command } from 'commander';
import { editTarget, find, jobOf, jobPath, SERVICE_PRINCIPAL } from '#client';
import { synchronizationPath, targetOf, type Registered } from '#client';
import { SCIM_DIALECTS, SCIM_TEMPLATE, type ScimDialect } from '#domain';
import type { DeliveryStatusResponse } from '#schema';
import { details, formatDuration, note, UsageError } from '#terminal';
import { warnUnlessDelivering } from '../delivery/absence.js';
import { defineCommand } from '../invocation/define.js';
import { defined, eitherOf, someChanges, wholeNumber } from '../invocation/flags.js';
import type { Invocation } from '../invocation/invocation.js';
import { confirm, readSecret, yesOption } from '../invocation/prompts.js';
import { namedJob } from './named-job.js';

interface SetOptions {
  readonly address?: string;
  readonly tokenStdin?: boolean;
  readonly removeToken?: boolean;
  readonly scope?: 'assigned' | 'all';
  readonly dialect?: ScimDialect;
  readonly removalLimit?: number;
}

async function show(call: Invocation, name: string): Promise<void> {
  const { graph, principal, job } = await namedJob(call, name);
  const target = await targetOf(graph, principal);
  const status = await graph.get<DeliveryStatusResponse>('/tenantry/delivery');
  const delivery = status.value.find(({ id }) => id === job.id);
  const { pending = 0, oldestPendingSeconds = 0, holdReason } = delivery ?? {};
  const isStarted = job.schedule.state !== 'Disabled';
  call.report({ ...job, target, delivery }, () =>
    details({
      State: isStarted ? delivery?.state : 'not started',
      Pending: pending > 0 ? `${pending}, for ${formatDuration(oldestPendingSeconds * 1000)}` : '',
      Problem: holdReason ?? delivery?.lastError,
      'Next try': delivery?.nextTryAt,
      Address: target.address ?? 'none',
      Token: target.hasToken ? 'stored' : 'none',
      Scope: target.syncAll ? 'all' : 'assigned',
      Dialect: job.dialect,
      'Removal limit': `${job.removalLimit} an hour`,
      'Job id': job.id,
    }),
  );
  warnUnlessDelivering(status);
  if (call.options.json) return;
  if (holdReason) note('\n`tenantry provisioning preview` lists them, and `approve` makes them.');
  else if (!isStarted) note('\nNothing is sent until `tenantry provisioning start`.');
}

async function set(call: Invocation<SetOptions>, name: string): Promise<void> {
  const { address, tokenStdin, removeToken, scope, dialect, removalLimit } = call.options;
  someChanges({ address, tokenStdin, removeToken, scope, dialect, removalLimit });
  const graph = await call.graph();
  const principal = await find<Registered>(graph, SERVICE_PRINCIPAL, name);
  const [job, held] = await Promise.all([jobOf(graph, principal), targetOf(graph, principal)]);
  if (!held.address && !address) throw new UsageError('A new job needs --address.');
  if (address && address !== held.address && held.hasToken && !tokenStdin && !removeToken) {
    throw new UsageError(
      'The stored token is never sent to another address. Add --token-stdin or --remove-token.',
    );
  }
  const token = tokenStdin ? await readSecret('token') : removeToken ? null : undefined;
  const options = defined({ dialect, removalLimit });
  // A new limit is in place before a narrower scope can lead to removals.
  if (job && Object.keys(options).length > 0) await graph.patch(jobPath(principal, job), options);
  await editTarget(graph, principal, { address, token, syncAll: scope && scope === 'all' });
  const jobs = `${synchronizationPath(principal)}/jobs`;
  if (!job) await graph.post(jobs, { templateId: SCIM_TEMPLATE, ...options });
  await show(call, principal.id);
}

async function test(call: Invocation, name: string): Promise<void> {
  const { graph, path } = await namedJob(call, name);
  await graph.post(`${path}/validateCredentials`, { useSavedCredentials: true });
  call.say({ connected: true }, 'The connection works.');
}

async function remove(call: Invocation<{ yes?: boolean }>, name: string): Promise<void> {
  const { graph, principal, job, path } = await namedJob(call, name);
  const what = `the provisioning job of ${principal.displayName}`;
  await confirm(call.options, `This deletes ${what}, with its token and mappings.`);
  await editTarget(graph, principal, { address: '', token: null });
  await graph.delete(path);
  call.say({ id: job.id, deleted: true }, `Deleted ${what}. The accounts that it made stay.`);
}

export function addSettings(group: Command): void {
  defineCommand(
    group,
    {
      usage: 'set <sp>',
      aliases: ['create'],
      about: "Create or change a service principal's job",
      options: [
        new Option('--address <url>', "the base URL of the application's SCIM server"),
        ...eitherOf(
          new Option('--token-stdin', 'read its bearer token from standard input'),
          new Option('--remove-token', 'send no token'),
        ),
        new Option('--scope <whom>', 'which users and groups to send').choices(['assigned', 'all']),
        new Option('--dialect <name>', 'how to write a PATCH').choices(SCIM_DIALECTS),
        wholeNumber('--removal-limit <n>', 'stop and ask before more removals than this', 0),
      ],
      examples: ['provisioning set Wiki --address https://wiki.example/scim/v2 --token-stdin'],
    },
    set,
  );
  defineCommand(
    group,
    {
      usage: 'show <sp>',
      about: "Show a job's settings, and what it has yet to send",
      examples: ['provisioning show Wiki'],
    },
    show,
  );
  defineCommand(
    group,
    {
      usage: 'test <sp>',
      about: 'Test the connection with the stored address and token',
      examples: ['provisioning test Wiki'],
    },
    test,
  );
  defineCommand(
    group,
    {
      usage: 'delete <sp>',
      about: 'Delete a job and its token. The accounts at the application stay',
      options: [yesOption()],
      examples: ['provisioning delete Wiki --yes'],
    },
    remove,
  );
}
