import { Checkbox, NativeSelect, Textarea, TextInput } from '@mantine/core';
import type { ReactNode } from 'react';
import { DEFAULT_FEDERATION_AUDIENCE } from '#domain';
import type { FederationResponse } from '#schema';
import { choicesOf } from '../parts/choices.js';
import { SECOND_FACTORS } from './federation-settings.js';

export type Values = Partial<FederationResponse>;

const TEXTS = {
  issuerUri: { label: 'Issuer', required: true },
  passiveSignInUri: { label: 'Sign-in URL', required: true },
  signOutUri: { label: 'Sign-out URL' },
  audience: { label: 'Audience', placeholder: DEFAULT_FEDERATION_AUDIENCE },
  metadataUri: {
    label: 'Metadata URL',
    description:
      'The certificates published there replace those below, as the provider changes them.',
  },
};

const CERTIFICATES = {
  signingCertificate: { label: 'Signing certificate', required: true },
  nextSigningCertificate: { label: 'Next signing certificate' },
};

/** For WS-Federation and SAML. */
export function XmlInputs({ values, isSaml }: { values: Values; isSaml: boolean }): ReactNode {
  const valueOf = (name: string): string =>
    values[name as keyof typeof TEXTS | keyof typeof CERTIFICATES] ?? '';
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
      {values.additionalSigningCertificates?.map((certificate, index) => (
        <Textarea
          key={certificate}
          name="further"
          label={`Further signing certificate ${index + 1}`}
          defaultValue={certificate}
        />
      ))}
      <Checkbox
        name="allowSha1"
        label="Accept SHA-1 signatures"
        defaultChecked={values.allowSha1 ?? false}
      />
      {isSaml && (
        <>
          <NativeSelect
            name="requestBinding"
            label="Send requests by"
            data={choicesOf({ post: 'POST', redirect: 'Redirect' })}
            defaultValue={values.requestBinding ?? undefined}
          />
          <Checkbox
            name="isSignedAuthenticationRequestRequired"
            label="Sign requests"
            defaultChecked={values.isSignedAuthenticationRequestRequired ?? false}
          />
        </>
      )}
    </>
  );
}

export function OidcInputs({ values }: { values: Values }): ReactNode {
  const isHeld = values.preferredAuthenticationProtocol === 'oidc';
  return (
    <>
      <TextInput
        name="issuerUri"
        label="Issuer"
        required
        defaultValue={isHeld ? values.issuerUri : ''}
      />
      <TextInput name="clientId" label="Client id" required defaultValue={values.clientId ?? ''} />
      <TextInput
        name="clientSecret"
        type="password"
        autoComplete="new-password"
        label="Client secret"
        description={isHeld && 'Leave it empty to keep the one that is stored.'}
        required={!isHeld}
      />
      <NativeSelect
        name="subjectClaim"
        label="Claim that names the user"
        data={choicesOf({ sub: 'sub', oid: 'oid, as in Entra ID and Tenantry' })}
        defaultValue={values.subjectClaim ?? undefined}
      />
    </>
  );
}

/** For every protocol. */
export function PolicyInputs({ values }: { values: Values }): ReactNode {
  return (
    <>
      <NativeSelect
        name="federatedIdpMfaBehavior"
        label="Second factor"
        data={choicesOf(SECOND_FACTORS)}
        defaultValue={values.federatedIdpMfaBehavior ?? undefined}
      />
      <TextInput
        name="multiFactorContext"
        label="The provider's name for it"
        description="Leave it empty for AD FS, Entra ID and Tenantry."
        defaultValue={values.multiFactorContext ?? ''}
      />
      <Checkbox
        name="createUsers"
        label="Create users when they first sign in"
        description="Anyone whom the provider signs in under a name in this domain gets an account."
        defaultChecked={values.createUsers ?? false}
      />
      <TextInput
        name="userCreationLimit"
        type="number"
        min={1}
        label="Most users"
        description="None is created once the domain has this many."
        placeholder="10000"
        defaultValue={values.userCreationLimit ?? ''}
      />
    </>
  );
}
