import { Checkbox } from '@mantine/core';
import type { ReactNode } from 'react';
import type { Send } from '../api/writes.js';
import { JobAction } from './job-action.js';
import { synchronizationPath, type Job } from './job.js';

export function StartOrPause({ job }: { job: Job }): ReactNode {
  const { state } = job.schedule;
  if (state === 'Active') {
    return (
      <JobAction
        label="Pause"
        title="Pause the job?"
        about="Changes wait until you resume it, also those that disable someone."
        done="The job is paused."
        run={(send) => send('POST', `${job.path}/pause`)}
      />
    );
  }
  const label = state === 'Paused' ? 'Resume' : 'Start';
  return (
    <JobAction
      label={label}
      look="primary"
      title={`${label} the job?`}
      about="It creates, changes and disables accounts at the application. A preview lists them first."
      done="The job is started."
      run={(send) => send('POST', `${job.path}/start`)}
    />
  );
}

export function Restart({ job }: { job: Job }): ReactNode {
  return (
    <JobAction
      label="Restart"
      title="Restart the job?"
      about="It compares every user and group with the application again, and corrects what differs."
      done="The job is restarted."
      run={(send, form) =>
        send('POST', `${job.path}/restart`, {
          criteria: { resetScope: form.has('full') ? 'Full' : 'None' },
        })
      }
    >
      <Checkbox
        name="full"
        label="Match all accounts anew"
        description="The job forgets which account is whose, so it no longer disables those of people who have left."
      />
    </JobAction>
  );
}

export function ApproveRemovals({ job, reason }: { job: Job; reason: string }): ReactNode {
  return (
    <JobAction
      label="Approve removals"
      look="danger"
      title="Disable and delete these accounts?"
      about={reason}
      done="The removals are approved."
      run={(send) => send('POST', `${job.path}/approveRemovals`)}
    />
  );
}

export function TryNow({ job }: { job: Job }): ReactNode {
  return (
    <JobAction
      label="Try now"
      done="The job has been asked to try again."
      run={(send) => send('POST', `${job.path}/start`)}
    />
  );
}

export function DeleteJob({ job }: { job: Job }): ReactNode {
  const remove = async (send: Send): Promise<void> => {
    const value = ['BaseAddress', 'SecretToken'].map((key) => ({ key, value: '' }));
    await send('PUT', `${synchronizationPath(job.principalId)}/secrets`, { value });
    await send('DELETE', job.path);
  };
  return (
    <JobAction
      label="Delete job"
      look="danger"
      title="Delete the job?"
      about="Its token and mappings are lost. The accounts at the application stay as they are, and are no longer disabled when someone leaves."
      done="The job is deleted."
      run={remove}
    />
  );
}
