import { Divider, NativeSelect, TextInput } from '@mantine/core';
import { useMutation } from '@tanstack/react-query';
import { useState, type ReactNode } from 'react';
import { useParams } from 'react-router';
import type { FederationMetadataResponse } from '#schema';
import { request } from '../api/client.js';
import { choicesOf } from '../parts/choices.js';
import { base64Of } from '../parts/form-values.js';
import { Notice } from '../parts/status.js';
import { Certificates } from './certificates.js';
import { PROTOCOLS, type Protocol } from './federation-settings.js';
import { OidcInputs, PolicyInputs, XmlInputs, type Values } from './provider-inputs.js';
import { ProviderSide } from './provider-side.js';

/** A metadata file only fills in the form, so that a person checks it before it is trusted. */
export function FederationFields({
  domain,
  current = {},
}: {
  domain: string;
  current?: Values;
}): ReactNode {
  const { tenant } = useParams();
  const [protocol, setProtocol] = useState(current.preferredAuthenticationProtocol ?? 'wsFed');
  const reading = useMutation({
    mutationFn: async (file: File) =>
      request<FederationMetadataResponse>('POST', 'tenantry/readFederationMetadata', {
        tenant,
        body: { document: await base64Of(file), preferredProtocol: protocol },
      }),
    onSuccess: ({ settings }) =>
      setProtocol((settings as Values).preferredAuthenticationProtocol ?? protocol),
  });
  return (
    <>
      <NativeSelect
        name="preferredAuthenticationProtocol"
        label="Protocol"
        data={choicesOf(PROTOCOLS)}
        value={protocol}
        onChange={({ currentTarget }) => setProtocol(currentTarget.value as Protocol)}
      />
      {protocol === 'oidc' ? (
        <OidcInputs values={current} />
      ) : (
        <>
          <TextInput
            type="file"
            accept=".xml"
            label="Fill in from the provider's metadata file"
            error={reading.error?.message}
            onChange={({ currentTarget: { files } }) => files?.[0] && reading.mutate(files[0])}
          />
          {reading.data && (
            <>
              <Notice tone="warn" title="Check these thumbprints with whoever runs the provider" />
              <Certificates of={reading.data.certificates} />
            </>
          )}
          <XmlInputs
            key={reading.data ? reading.submittedAt : 0}
            values={{ ...current, ...reading.data?.settings }}
            isSaml={protocol === 'saml'}
          />
        </>
      )}
      <Divider />
      <PolicyInputs values={current} />
      <Divider label="To enter at the provider" labelPosition="left" />
      <ProviderSide protocol={protocol} domain={domain} />
    </>
  );
}
