import { Stack, Text } from '@mantine/core';
import { useRef, type ReactNode } from 'react';
import type { OnDemandKey, OnDemandResponse, OnDemandValue } from '#schema';
import type { Send } from '../api/writes.js';
import { ObjectPicker, pickedIn } from '../parts/object-picker.js';
import type { Outcome } from '../parts/outcomes.js';
import { Notice, Status, type Tone } from '../parts/status.js';
import { inWords } from '../parts/wording.js';
import { Changes } from './changes.js';
import { JobAction } from './job-action.js';
import type { Job } from './job.js';

const RESULTS: Record<OnDemandKey['result'], { tone: Tone; title: string }> = {
  Success: { tone: 'good', title: 'The application has taken the change' },
  Skipped: { tone: 'plain', title: 'Nothing was sent' },
  Failure: { tone: 'bad', title: 'Provisioning failed' },
};

function outcomeOf(answer: OnDemandResponse): Outcome {
  const { result, details } = JSON.parse(answer.key) as OnDemandKey;
  const { provisioningSteps, modifiedProperties } = JSON.parse(answer.value) as OnDemandValue;
  const content = (
    <>
      {result === 'Failure' && <Notice tone="bad" title={details.errorMessage ?? 'It failed.'} />}
      <Stack component="ol" gap="xs" m={0} p={0} aria-label="Steps">
        {provisioningSteps.map(({ type, status, description }, index) => (
          <li key={index} style={{ listStyle: 'none' }}>
            <Text size="sm" fw={600}>
              {index + 1}. {inWords(type)} <Status tone={RESULTS[status].tone}>{status}</Status>
            </Text>
            <Text size="sm">{description}</Text>
          </li>
        ))}
      </Stack>
      {result === 'Success' && (
        <div>
          <Changes of={modifiedProperties} />
        </div>
      )}
    </>
  );
  return { title: RESULTS[result].title, content };
}

export function ProvisionOnDemand({ job }: { job: Job }): ReactNode {
  const isGroup = useRef(false);
  const provision = (send: Send, form: FormData): Promise<OnDemandResponse> => {
    const subject = {
      objectId: pickedIn(form),
      objectTypeName: isGroup.current ? 'Group' : 'User',
    };
    return send('POST', `${job.path}/provisionOnDemand`, { parameters: [{ subjects: [subject] }] });
  };
  return (
    <JobAction
      label="Provision on demand"
      title="Provision one user or group now"
      about="This really changes the account at the application, even while the job is not running."
      confirm="Provision"
      run={provision}
      outcome={outcomeOf}
    >
      <ObjectPicker
        label="User or group"
        kinds={['user', 'group']}
        onPick={(match) => (isGroup.current = match?.kind === 'group')}
      />
    </JobAction>
  );
}
