import { Text } from '@mantine/core';
import type { ReactNode } from 'react';
import { DEFAULT_FEDERATION_AUDIENCE } from '#domain';
import type { CertificateResponse, Collection, DomainResponse, FederationResponse } from '#schema';
import { useRead } from '../api/queries.js';
import { Action } from '../parts/action.js';
import { Facts } from '../parts/facts.js';
import { changesTo } from '../parts/form-values.js';
import { Loaded } from '../parts/loaded.js';
import { Section } from '../parts/page.js';
import { Notice } from '../parts/status.js';
import { Time } from '../parts/time.js';
import { WRITES } from '../session/needs.js';
import { Certificates } from './certificates.js';
import { FederationFields } from './federation-fields.js';
import { PROTOCOLS, SECOND_FACTORS, settingsIn } from './federation-settings.js';
import { useProviderSide } from './provider-side.js';

const WARNING =
  'Whoever controls this provider, or its metadata URL, can sign in as any user of the domain.';

function Changes({ domain, current }: { domain: string; current: FederationResponse }): ReactNode {
  const own = `domains/${domain}/federationConfiguration/${current.id}`;
  return (
    <>
      <Action
        label="Edit"
        small
        needs={WRITES.federation}
        title="Edit the federation"
        about={WARNING}
        confirm="Save"
        done="The federation is saved."
        run={(send, form) => send('PATCH', own, changesTo(current, settingsIn(form)))}
      >
        <FederationFields domain={domain} current={current} />
      </Action>
      <Action
        label="Stop federating"
        small
        look="danger"
        needs={WRITES.federation}
        title="Make the domain managed again?"
        about="Its users' sessions end, and each needs a password here to sign in."
        done="The domain is managed."
        run={(send) => send('DELETE', own)}
      />
    </>
  );
}

function TrustedCertificates({ domain }: { domain: string }): ReactNode {
  const query = useRead<Collection<CertificateResponse>>(
    `domains/${domain}/federationCertificates`,
  );
  return <Loaded query={query}>{({ value }) => <Certificates of={value} />}</Loaded>;
}

function LastRead({ of }: { of: FederationResponse['signingCertificateUpdateStatus'] }): ReactNode {
  if (!of) return 'Not yet. They are read at the next sign-in.';
  if (of.certificateUpdateResult === 'Success') return <Time at={of.lastRunDateTime} />;
  return (
    <Notice tone="warn" title="The provider could not be read">
      <Time at={of.lastRunDateTime} />: {of.certificateUpdateResult}
    </Notice>
  );
}

function Provider({ of, domain }: { of: FederationResponse; domain: string }): ReactNode {
  const protocol = of.preferredAuthenticationProtocol ?? 'wsFed';
  const providerSide = useProviderSide(protocol, domain);
  const own =
    protocol === 'oidc'
      ? { 'Client id': of.clientId }
      : {
          'Sign-in URL': of.passiveSignInUri,
          'Sign-out URL': of.signOutUri,
          Audience: of.audience ?? DEFAULT_FEDERATION_AUDIENCE,
          'Trusted certificates': <TrustedCertificates domain={domain} />,
          'SHA-1 signatures': of.allowSha1 ? 'Accepted' : 'Refused',
          'Metadata URL': of.metadataUri,
        };
  const isRead = protocol === 'oidc' || of.metadataUri !== null;
  return (
    <Facts
      of={{
        Protocol: PROTOCOLS[protocol],
        Issuer: of.issuerUri,
        ...own,
        ...(isRead && { 'Keys read': <LastRead of={of.signingCertificateUpdateStatus} /> }),
        'Second factor':
          SECOND_FACTORS[of.federatedIdpMfaBehavior ?? 'acceptIfMfaDoneByFederatedIdp'],
        'New users': of.createUsers
          ? 'Created when they first sign in'
          : 'Must be created here first',
        ...providerSide,
      }}
    />
  );
}

export function Federation({ domain }: { domain: DomainResponse }): ReactNode {
  const path = `domains/${domain.id}/federationConfiguration`;
  const query = useRead<Collection<FederationResponse>>(path);
  const current = query.data?.value[0];
  const isManaged = domain.authenticationType === 'Managed';
  const federate = isManaged && (
    <Action
      label="Federate"
      small
      needs={WRITES.federation}
      title={`Federate ${domain.id}`}
      about={WARNING}
      done="The domain is federated."
      run={(send, form) => send('POST', path, settingsIn(form))}
    >
      <FederationFields domain={domain.id} />
    </Action>
  );
  const without = isManaged
    ? 'Its users sign in with a password here. Federate it to send them to your own provider, by WS-Federation, SAML or OpenID Connect.'
    : 'It follows the federation of a domain above it.';
  return (
    <Section
      title="Federation"
      padded
      actions={current ? <Changes domain={domain.id} current={current} /> : federate}
    >
      <Loaded query={query}>
        {() =>
          current ? <Provider of={current} domain={domain.id} /> : <Text size="sm">{without}</Text>
        }
      </Loaded>
    </Section>
  );
}
