import { NativeSelect, PasswordInput, TextInput } from '@mantine/core';
import type { ReactNode } from 'react';
import { DEFAULT_REMOVAL_LIMIT, SCIM_TEMPLATE, settingOf, syncsAll } from '#domain';
import type { SynchronizationSecretsResponse } from '#schema';
import type { Send } from '../api/writes.js';
import { choicesOf } from '../parts/choices.js';
import { changesTo, textOf } from '../parts/form-values.js';
import { JobAction } from './job-action.js';
import { synchronizationPath, type Job } from './job.js';

export const SCOPES = { false: 'Assigned users and groups', true: 'All users and groups' };
const DIALECTS = { standard: 'Standard SCIM', entra: 'As Entra ID writes them' };

export interface Target {
  readonly address: string | undefined;
  readonly hasToken: boolean;
  readonly syncAll: keyof typeof SCOPES;
}

export function targetIn({ value: settings }: SynchronizationSecretsResponse): Target {
  return {
    address: settingOf({ settings }, 'BaseAddress'),
    hasToken: settingOf({ settings }, 'SecretToken') !== undefined,
    syncAll: `${syncsAll({ settings })}`,
  };
}

interface ConnectionProps {
  readonly principalId: string;
  readonly job: Job | undefined;
  readonly target: Target;
}

async function save(send: Send, form: FormData, held: ConnectionProps): Promise<void> {
  const { principalId, job, target } = held;
  const path = synchronizationPath(principalId);
  const [BaseAddress, SecretToken] = [textOf(form, 'address'), textOf(form, 'token')];
  if (target.hasToken && BaseAddress !== target.address && !SecretToken) {
    throw new Error('The stored token is never sent to another address. Enter the token again.');
  }
  const before = { BaseAddress: target.address, SecretToken: '', SyncAll: target.syncAll };
  const changed = changesTo(before, { BaseAddress, SecretToken, SyncAll: textOf(form, 'scope') });
  const value = Object.entries<unknown>({ ...changed }).map(([key, value]) => ({ key, value }));
  const options = changesTo(job ?? { dialect: 'standard', removalLimit: DEFAULT_REMOVAL_LIMIT }, {
    dialect: textOf(form, 'dialect'),
    removalLimit: Number(textOf(form, 'removalLimit')),
  });
  // A new limit is in place before a narrower scope can lead to removals.
  if (job) await send('PATCH', job.path, options);
  if (value.length > 0) await send('PUT', `${path}/secrets`, { value });
  if (!job) await send('POST', `${path}/jobs`, { templateId: SCIM_TEMPLATE, ...options });
}

export function EditConnection(props: ConnectionProps): ReactNode {
  const { job, target } = props;
  return (
    <JobAction
      label={job ? 'Edit settings' : 'Set up provisioning'}
      title={job ? 'Edit the settings' : 'Set up provisioning'}
      about={!job && 'Nothing is sent until you start the job.'}
      confirm="Save"
      done="The settings are saved."
      run={(send, form) => save(send, form, props)}
    >
      <TextInput
        name="address"
        label="SCIM address"
        placeholder="https://app.example/scim/v2"
        required
        defaultValue={target.address}
        data-autofocus
      />
      <PasswordInput
        name="token"
        label="Token"
        description={target.hasToken && 'Leave it empty to keep the stored one.'}
        autoComplete="new-password"
      />
      <NativeSelect
        name="scope"
        label="Send"
        data={choicesOf(SCOPES)}
        defaultValue={target.syncAll}
      />
      <TextInput
        name="removalLimit"
        type="number"
        min={0}
        max={1_000_000}
        label="Removal limit"
        description="The job stops and asks before it disables or deletes more than this within an hour."
        required
        defaultValue={job?.removalLimit ?? DEFAULT_REMOVAL_LIMIT}
      />
      <NativeSelect
        name="dialect"
        label="Requests"
        data={choicesOf(DIALECTS)}
        defaultValue={job?.dialect}
      />
    </JobAction>
  );
}

export function TestConnection({ job }: { job: Job }): ReactNode {
  return (
    <JobAction
      label="Test connection"
      done="The connection works."
      run={(send) => send('POST', `${job.path}/validateCredentials`, { useSavedCredentials: true })}
    />
  );
}
