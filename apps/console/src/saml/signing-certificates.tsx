import { Group } from '@mantine/core';
import type { ReactNode } from 'react';
import type { PrincipalCertificateResponse } from '#schema';
import { useNow } from '../api/server-clock.js';
import { Action } from '../parts/action.js';
import { CopyButton } from '../parts/facts.js';
import { Section } from '../parts/page.js';
import { Rows } from '../parts/rows.js';
import { Status } from '../parts/status.js';
import { Expiry } from '../parts/time.js';
import { WRITES } from '../session/needs.js';

interface Props {
  readonly id: string;
  readonly certificates: readonly PrincipalCertificateResponse[];
}

function Actions({ id, of }: { id: string; of: PrincipalCertificateResponse }): ReactNode {
  const { keyId, thumbprint, state, endDateTime } = of;
  const path = `servicePrincipals/${id}`;
  const isExpired = Date.parse(endDateTime) <= useNow();
  const shared = { small: true, needs: WRITES.servicePrincipal, over: id };
  return (
    <Group gap="xs" justify="flex-end" wrap="nowrap">
      <Action
        {...shared}
        label="Activate"
        hidden={state === 'active' || isExpired}
        title="Sign with this certificate?"
        about="SAML and WS-Federation sign-in will fail unless the application has it already."
        done="The certificate is active."
        run={(send) => send('PATCH', path, { preferredTokenSigningKeyThumbprint: thumbprint })}
      />
      <Action
        {...shared}
        label="Remove"
        look="danger"
        title="Remove this certificate?"
        about={
          state === 'active'
            ? 'It is the active one, so SAML and WS-Federation sign-in will stop until another is activated.'
            : 'Its private key goes too. If it was replaced a moment ago, wait until that change is live.'
        }
        done="The certificate is removed."
        run={(send) => send('POST', `${path}/removeKey`, { keyId })}
      />
    </Group>
  );
}

export function SigningCertificates({ id, certificates }: Props): ReactNode {
  return (
    <Section
      title="Signing certificates"
      about="To replace one: stage a new one, give it to the application, activate it, and remove the old one."
      actions={
        <Action
          label="Stage certificate"
          small
          needs={WRITES.servicePrincipal}
          over={id}
          title="Stage a certificate"
          about="It lasts three years. The metadata will list it, but it signs nothing until you activate it."
          confirm="Stage"
          done="The certificate is staged."
          run={(send) =>
            send('POST', `servicePrincipals/${id}/addTokenSigningCertificate`, {
              endDateTime: null,
            })
          }
        />
      }
    >
      <Rows
        label="signing certificates"
        items={certificates}
        keyOf={({ keyId }) => keyId}
        empty="It has no certificate of its own, which SAML needs."
        columns={{
          Thumbprint: ({ thumbprint, pem }) => (
            <Group gap={4} wrap="nowrap">
              <span className="literal">{thumbprint}</span>
              <CopyButton value={pem} what={`the certificate ${thumbprint} as PEM`} />
            </Group>
          ),
          State: ({ state }) =>
            state === 'active' ? (
              <Status tone="good">Active</Status>
            ) : (
              <Status tone="plain">Inactive</Status>
            ),
          Expires: ({ endDateTime }) => <Expiry at={endDateTime} />,
          Actions: (certificate) => <Actions id={id} of={certificate} />,
        }}
      />
    </Section>
  );
}
