import { Checkbox, NativeSelect, Textarea, TextInput } from '@mantine/core';
import { useState, type ReactNode } from 'react';
import { useNavigate } from 'react-router';
import type { SamlSetupResponse } from '#schema';
import type { Send } from '../api/writes.js';
import { Action } from '../parts/action.js';
import { base64Of, textOf } from '../parts/form-values.js';
import { objectPage, useLog } from '../parts/links.js';
import { Notice } from '../parts/status.js';
import { WRITES } from '../session/needs.js';

const SOURCES = {
  'A file': <TextInput name="file" type="file" label="Metadata file" required />,
  'A URL': <TextInput name="url" type="url" label="Metadata URL" required />,
  'Pasted text': <Textarea name="pasted" label="Metadata XML" rows={6} required />,
};

function Source(): ReactNode {
  const [source, setSource] = useState<keyof typeof SOURCES>('A file');
  return (
    <>
      <NativeSelect
        label="Read the metadata from"
        data={Object.keys(SOURCES)}
        value={source}
        onChange={({ currentTarget }) => setSource(currentTarget.value as typeof source)}
      />
      <div key={source}>{SOURCES[source]}</div>
    </>
  );
}

async function metadataIn(form: FormData): Promise<object> {
  if (form.has('url')) return { url: textOf(form, 'url') };
  // The mark says that pasted text is UTF-8 now, whichever encoding it declares.
  const pasted = new File([`\ufeff${textOf(form, 'pasted')}`], 'pasted');
  const file = (form.get('file') as File | null) ?? pasted;
  if (file.size === 0) throw new Error('The file is empty.');
  return { document: await base64Of(file) };
}

async function setUp(send: Send, form: FormData): Promise<SamlSetupResponse> {
  return send('POST', 'tenantry/setUpSamlApplication', {
    ...(await metadataIn(form)),
    displayName: textOf(form, 'displayName') || undefined,
    entityId: textOf(form, 'entityId') || undefined,
    appRoleAssignmentRequired: form.has('required'),
  });
}

export function NewSamlApplication(): ReactNode {
  const [navigate, log] = [useNavigate(), useLog()];
  return (
    <Action
      label="New SAML application"
      needs={WRITES.application}
      title="New SAML application"
      about="This makes an application, its service principal and a signing certificate."
      confirm="Create"
      run={setUp}
      pending="It is not live yet. Users can sign in once SYNC has applied it."
      outcome={({ warnings }) => ({
        title: 'The application is created',
        content: (
          <>
            The next page shows what to enter in the application.
            {warnings.map((warning) => (
              <Notice key={warning} tone="warn" title={warning} />
            ))}
          </>
        ),
      })}
      then={({ servicePrincipalId }) =>
        navigate(objectPage(log, 'servicePrincipal', servicePrincipalId))
      }
    >
      <TextInput
        name="displayName"
        label="Name"
        description="Leave it empty to take one from the metadata."
        data-autofocus
      />
      <Source />
      <TextInput
        name="entityId"
        label="Entity id"
        description="It is needed only if the metadata describes several applications."
      />
      <Checkbox name="required" label="Only those who are assigned may sign in" />
    </Action>
  );
}
