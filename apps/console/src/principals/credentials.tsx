import { NativeSelect, TextInput } from '@mantine/core';
import type { ReactNode } from 'react';
import { withoutSigningParts } from '#domain';
import type {
  AnyCredentialResponse,
  KeyCredentialResponse,
  PasswordCredentialResponse,
  RegistrationResponse,
} from '#schema';
import { pathOf, type Holder } from '../api/holder.js';
import type { Send } from '../api/writes.js';
import { Action } from '../parts/action.js';
import { None } from '../parts/facts.js';
import { base64Of, textOf, textOrNull } from '../parts/form-values.js';
import { Section } from '../parts/page.js';
import { Rows } from '../parts/rows.js';
import { Expiry, Time } from '../parts/time.js';
import { WRITES } from '../session/needs.js';

const DAY_MS = 24 * 3_600_000;
const KINDS = { Symmetric: 'Symmetric key', AsymmetricX509Cert: 'Certificate' };
const LIFETIMES = [
  { value: '90', label: '90 days' },
  { value: '365', label: 'One year' },
  { value: '730', label: 'Two years' },
];

export interface HeldCredential extends AnyCredentialResponse {
  readonly holder: Holder;
}

export function credentialsOf(
  collection: Holder['collection'],
  { id, passwordCredentials, keyCredentials }: RegistrationResponse,
): HeldCredential[] {
  const holder = { collection, id };
  return withoutSigningParts([...passwordCredentials, ...keyCredentials]).map((each) => ({
    ...each,
    holder,
  }));
}

function AddSecret({ holder }: { holder: Holder }): ReactNode {
  const path = pathOf(holder);
  const add = async (send: Send, form: FormData): Promise<Record<string, string>> => {
    const given = {
      displayName: textOrNull(form, 'displayName'),
      endDateTime: new Date(Date.now() + Number(textOf(form, 'days')) * DAY_MS).toISOString(),
    };
    if (textOf(form, 'kind') === KINDS.Symmetric) {
      const keyCredential = { ...given, type: 'Symmetric' };
      const { key } = await send<KeyCredentialResponse>('POST', `${path}/addKey`, {
        keyCredential,
      });
      return { Key: key ?? '' };
    }
    const body = { passwordCredential: given };
    const { secretText } = await send<PasswordCredentialResponse>(
      'POST',
      `${path}/addPassword`,
      body,
    );
    return { Secret: secretText ?? '' };
  };
  return (
    <Action
      label="Add secret"
      small
      needs={WRITES.application}
      over={holder.id}
      title="Add a secret"
      about="The server generates it. It works once the provisioning delay has passed."
      confirm="Add"
      run={add}
      pending="It is not live yet. It starts to work when SYNC has applied it."
      outcome={(shownOnce) => ({ title: 'The secret is added', shownOnce })}
    >
      <TextInput name="displayName" label="Name" data-autofocus />
      <NativeSelect name="kind" label="Kind" data={['Client secret', KINDS.Symmetric]} />
      <NativeSelect name="days" label="Expires after" data={LIFETIMES} defaultValue="365" />
    </Action>
  );
}

function AddCertificate({ holder }: { holder: Holder }): ReactNode {
  const add = async (send: Send, form: FormData): Promise<unknown> => {
    const key = await base64Of(form.get('certificate') as File);
    const displayName = textOrNull(form, 'displayName');
    return send('POST', `${pathOf(holder)}/addKey`, {
      keyCredential: { type: 'AsymmetricX509Cert', key, displayName },
    });
  };
  return (
    <Action
      label="Add certificate"
      small
      needs={WRITES.application}
      over={holder.id}
      title="Add a certificate"
      confirm="Add"
      done="The certificate is added."
      run={add}
    >
      <TextInput name="displayName" label="Name" data-autofocus />
      <TextInput name="certificate" type="file" label="Certificate, in PEM or DER" required />
    </Action>
  );
}

interface CredentialsProps {
  /** New credentials are added to this. */
  readonly holder: Holder;
  readonly credentials: readonly HeldCredential[];
}

export function Credentials({ holder, credentials }: CredentialsProps): ReactNode {
  return (
    <Section
      title="Credentials"
      about="For signing in as itself, and for redeeming codes as a web client."
      actions={
        <>
          <AddCertificate holder={holder} />
          <AddSecret holder={holder} />
        </>
      }
    >
      <Rows
        label="credentials"
        items={credentials}
        keyOf={(each) => `${each.holder.id}/${each.keyId}`}
        empty="It has no credentials."
        columns={{
          Name: ({ displayName, keyId }) => displayName ?? <span className="literal">{keyId}</span>,
          Kind: ({ type, usage, hint, holder: { id } }) => (
            <>
              {type ? KINDS[type] : `Client secret, ${hint}…`}
              {usage === 'Encrypt' && ', for encrypting assertions'}{' '}
              {id !== holder.id && <None>of its application</None>}
            </>
          ),
          From: ({ startDateTime }) => <Time at={startDateTime} to="day" />,
          Expires: ({ endDateTime }) => <Expiry at={endDateTime} />,
          Actions: ({ keyId, type, holder: own }) => (
            <Action
              label="Remove"
              small
              look="danger"
              needs={WRITES.application}
              over={own.id}
              title="Remove this credential?"
              about="It will stop working. This does not wait for the provisioning delay."
              done="The credential is removed."
              run={(send) =>
                send('POST', `${pathOf(own)}/${type ? 'removeKey' : 'removePassword'}`, { keyId })
              }
            />
          ),
        }}
      />
    </Section>
  );
}
