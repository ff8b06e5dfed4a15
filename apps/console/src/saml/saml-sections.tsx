import { Anchor } from '@mantine/core';
import type { ReactNode } from 'react';
import type { ApplicationResponse, SamlSettingsResponse, ServicePrincipalResponse } from '#schema';
import { LIVE, useRead } from '../api/queries.js';
import { Copyable, CopyButton, Facts } from '../parts/facts.js';
import { Loaded } from '../parts/loaded.js';
import { Section } from '../parts/page.js';
import { EditSamlSettings, SIGNED_PARTS } from './edit-settings.js';
import { SigningCertificates } from './signing-certificates.js';

interface Props {
  readonly principal: ServicePrincipalResponse;
  /** It is unknown if it is another tenant's. */
  readonly application: ApplicationResponse | undefined;
}

function valuesOf(saml: SamlSettingsResponse): Record<string, ReactNode> {
  const active = saml.certificates.find(({ state }) => state === 'active');
  return {
    'Metadata URL': <Copyable value={saml.metadataUrl} what="the SAML metadata URL" />,
    'Entity id': <Copyable value={saml.entityId} what="the entity id" />,
    'Sign-in and logout URL': <Copyable value={saml.signInUrl} what="the SAML sign-in URL" />,
    'Launch URL': <Copyable value={saml.launchUrl} what="the launch URL" />,
    Certificate: active ? (
      <>
        <Anchor
          inherit
          underline="always"
          download={`${active.thumbprint}.pem`}
          href={`data:application/x-pem-file,${encodeURIComponent(active.pem)}`}
        >
          Download as PEM
        </Anchor>{' '}
        <CopyButton value={active.pem} what="the active certificate" />
      </>
    ) : (
      'None is active'
    ),
  };
}

function settingsOf({ principal, application }: Props): Record<string, ReactNode> {
  const { tokenPolicy, samlSingleSignOnSettings } = principal;
  const isEncrypted = principal.tokenEncryptionKeyId ?? application?.tokenEncryptionKeyId;
  const isSigned = application?.requestSignatureVerification?.isSignedRequestRequired;
  return {
    NameID: tokenPolicy?.nameId ?? 'The user principal name, unless a request asks for a format',
    'What is signed': SIGNED_PARTS[tokenPolicy?.samlSigning ?? 'both'],
    ...(application && {
      Requests: isSigned
        ? 'They must be signed, so a launch needs a start page'
        : 'They need no signature',
      Assertions: isEncrypted ? 'Encrypted' : 'Not encrypted',
    }),
    'Start page': principal.loginUrl,
    'Relay state': samlSingleSignOnSettings?.relayState,
  };
}

export function SamlSections(props: Props): ReactNode {
  const { principal } = props;
  const query = useRead<SamlSettingsResponse>(
    `servicePrincipals/${principal.id}/samlSettings`,
    LIVE,
  );
  const edit = <EditSamlSettings principal={principal} />;
  return (
    <Loaded query={query}>
      {(saml) =>
        principal.preferredSingleSignOnMode === 'saml' || saml.certificates.length > 0 ? (
          <>
            <Section
              title="SAML"
              about="Give the application the metadata URL, or else the values below it."
              actions={edit}
              padded
            >
              <Facts of={{ ...valuesOf(saml), ...settingsOf(props) }} />
            </Section>
            <SigningCertificates id={principal.id} certificates={saml.certificates} />
          </>
        ) : (
          <Section title="SAML" about="It is not set up for SAML." actions={edit} />
        )
      }
    </Loaded>
  );
}
