import { Text } from '@mantine/core';
import type { ReactNode } from 'react';
import type { CertificateResponse, Collection, DomainResponse, FederationResponse } from '#schema';
import { useRead } from '../api/queries.js';
import { Action } from '../parts/action.js';
import { Facts } from '../parts/facts.js';
import { changesTo } from '../parts/form-values.js';
import { Loaded } from '../parts/loaded.js';
import { Section } from '../parts/page.js';
import { WRITES } from '../session/needs.js';
import { Certificates } from './certificates.js';
import { FederationFields, SECOND_FACTORS, settingsIn } from './federation-fields.js';

const WARNING = 'Whoever holds this signing key can sign in as any user of the domain.';

function Changes({ path, current }: { path: string; current: FederationResponse }): ReactNode {
  const own = `${path}/${current.id}`;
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
        <FederationFields current={current} />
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

function Provider({ of, domain }: { of: FederationResponse; domain: string }): ReactNode {
  const certificates = useRead<Collection<CertificateResponse>>(
    `domains/${domain}/federationCertificates`,
  );
  return (
    <Facts
      of={{
        Issuer: of.issuerUri,
        'Sign-in URL': of.passiveSignInUri,
        'Sign-out URL': of.signOutUri,
        Audience: of.audience ?? 'urn:federation:MicrosoftOnline',
        'Trusted certificates': (
          <Loaded query={certificates}>{({ value }) => <Certificates of={value} />}</Loaded>
        ),
        'Second factor':
          SECOND_FACTORS[of.federatedIdpMfaBehavior ?? 'acceptIfMfaDoneByFederatedIdp'],
        'SHA-1 signatures': of.allowSha1 ? 'Accepted' : 'Refused',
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
      <FederationFields />
    </Action>
  );
  const without = isManaged
    ? 'Its users sign in with a password here. Federate it to send them to your own WS-Federation provider, such as AD FS.'
    : 'It follows the federation of a domain above it.';
  return (
    <Section
      title="Federation"
      padded
      actions={current ? <Changes path={path} current={current} /> : federate}
    >
      <Loaded query={query}>
        {() =>
          current ? <Provider of={current} domain={domain.id} /> : <Text size="sm">{without}</Text>
        }
      </Loaded>
    </Section>
  );
}
