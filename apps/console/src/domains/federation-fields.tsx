import { Checkbox, Divider, NativeSelect, Textarea, TextInput } from '@mantine/core';
import { useMutation } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { useParams } from 'react-router';
import type { FederationMetadataResponse, FederationResponse } from '#schema';
import { request } from '../api/client.js';
import { base64Of, textOrNull } from '../parts/form-values.js';
import { Notice } from '../parts/status.js';
import { Certificates } from './certificates.js';

const TEXTS = {
  issuerUri: { label: 'Issuer', required: true },
  passiveSignInUri: { label: 'Sign-in URL', required: true },
  signOutUri: { label: 'Sign-out URL' },
  audience: { label: 'Audience', placeholder: 'urn:federation:MicrosoftOnline' },
};

const CERTIFICATES = {
  signingCertificate: { label: 'Signing certificate', required: true },
  nextSigningCertificate: { label: 'Next signing certificate' },
};

export const SECOND_FACTORS = {
  acceptIfMfaDoneByFederatedIdp: "The provider's, or else one shown here",
  enforceMfaByFederatedIdp: "Only the provider's",
  rejectMfaByFederatedIdp: 'Only one shown here',
};

type Text = keyof Pick<FederationResponse, keyof typeof TEXTS | keyof typeof CERTIFICATES>;

/** What the form edits. An empty input is null, and the server refuses it where a value is required. */
export type FederationSettings = Readonly<Record<Text, string | null>> &
  Pick<
    FederationResponse,
    'additionalSigningCertificates' | 'allowSha1' | 'federatedIdpMfaBehavior'
  >;

function Inputs({ values }: { values: Partial<FederationSettings> }): ReactNode {
  const valueOf = (name: string): string => values[name as Text] ?? '';
  const further = values.additionalSigningCertificates ?? [];
  return (
    <>
      {Object.entries(TEXTS).map(([name, input]) => (
        <TextInput key={name} name={name} {...input} defaultValue={valueOf(name)} />
      ))}
      {Object.entries(CERTIFICATES).map(([name, input]) => (
        <Textarea
          key={name}
          name={name}
          {...input}
          placeholder="PEM or base64"
          defaultValue={valueOf(name)}
        />
      ))}
      {further.map((certificate, index) => (
        <Textarea
          key={certificate}
          name="further"
          label={`Further signing certificate ${index + 1}`}
          defaultValue={certificate}
        />
      ))}
      <NativeSelect
        name="federatedIdpMfaBehavior"
        label="Second factor"
        data={Object.entries(SECOND_FACTORS).map(([value, label]) => ({ value, label }))}
        defaultValue={values.federatedIdpMfaBehavior ?? undefined}
      />
      <Checkbox
        name="allowSha1"
        label="Accept SHA-1 signatures"
        defaultChecked={values.allowSha1 ?? false}
      />
    </>
  );
}

/** A metadata file only fills in the form, so that a person checks it before it is trusted. */
export function FederationFields({ current }: { current?: FederationSettings }): ReactNode {
  const { tenant } = useParams();
  const reading = useMutation({
    mutationFn: async (file: File) =>
      request<FederationMetadataResponse>('POST', 'tenantry/readFederationMetadata', {
        tenant,
        body: { document: await base64Of(file) },
      }),
  });
  return (
    <>
      <TextInput
        type="file"
        accept=".xml"
        label="Fill in from the provider's FederationMetadata.xml"
        error={reading.error?.message}
        onChange={({ currentTarget: { files } }) => files?.[0] && reading.mutate(files[0])}
      />
      {reading.data && (
        <>
          <Notice tone="warn" title="Check these thumbprints with whoever runs the provider" />
          <Certificates of={reading.data.certificates} />
        </>
      )}
      <Divider />
      <Inputs
        key={reading.data ? reading.submittedAt : 0}
        values={{ ...current, ...reading.data?.settings }}
      />
    </>
  );
}

export function settingsIn(form: FormData): FederationSettings {
  const names = Object.keys({ ...TEXTS, ...CERTIFICATES });
  const texts = Object.fromEntries(names.map((name) => [name, textOrNull(form, name)]));
  return {
    ...(texts as Record<Text, string | null>),
    additionalSigningCertificates: (form.getAll('further') as string[]).filter((text) =>
      text.trim(),
    ),
    federatedIdpMfaBehavior: form.get('federatedIdpMfaBehavior') as keyof typeof SECOND_FACTORS,
    allowSha1: form.has('allowSha1') || null,
  };
}
