import { Checkbox, NativeSelect, TextInput } from '@mantine/core';
import type { ReactNode } from 'react';
import { CLAIM_SOURCES } from '#domain';
import type { ServicePrincipalResponse } from '#schema';
import type { Send } from '../api/writes.js';
import { Action } from '../parts/action.js';
import { choicesOf } from '../parts/choices.js';
import { changesTo, textOf, textOrNull } from '../parts/form-values.js';
import { WRITES } from '../session/needs.js';

export const SIGNED_PARTS = {
  both: 'The response and the assertion',
  assertion: 'The assertion',
  response: 'The response',
};

export function EditSamlSettings({
  principal,
}: {
  principal: ServicePrincipalResponse;
}): ReactNode {
  const path = `servicePrincipals/${principal.id}`;
  const policy = {
    nameId: principal.tokenPolicy?.nameId,
    samlSigning: principal.tokenPolicy?.samlSigning ?? 'both',
  };
  const relayState = principal.samlSingleSignOnSettings?.relayState ?? null;
  const isSaml = principal.preferredSingleSignOnMode === 'saml';
  const save = async (send: Send, form: FormData): Promise<unknown> => {
    const edits = changesTo(policy, {
      nameId: textOrNull(form, 'nameId'),
      samlSigning: textOf(form, 'samlSigning'),
    });
    // A token policy is replaced whole, so the rest of it is read as it is now.
    const held =
      Object.keys(edits).length > 0 && (await send<ServicePrincipalResponse>('GET', path));
    const state = textOrNull(form, 'relayState');
    return send('PATCH', path, {
      ...changesTo(principal, { loginUrl: textOrNull(form, 'loginUrl') }),
      ...(form.has('isSaml') !== isSaml && { preferredSingleSignOnMode: isSaml ? null : 'saml' }),
      ...(state !== relayState && { samlSingleSignOnSettings: { relayState: state } }),
      ...(held && { tokenPolicy: { ...held.tokenPolicy, ...edits } }),
    });
  };
  return (
    <Action
      label="Edit SAML settings"
      small
      needs={WRITES.servicePrincipal}
      over={principal.id}
      title="Edit the SAML settings"
      confirm="Save"
      done="Saved."
      run={save}
    >
      <Checkbox name="isSaml" label="It signs users in by SAML" defaultChecked={isSaml} />
      <NativeSelect
        name="nameId"
        label="NameID"
        data={[{ value: '', label: 'The default' }, ...CLAIM_SOURCES]}
        defaultValue={policy.nameId ?? ''}
      />
      <NativeSelect
        name="samlSigning"
        label="What is signed"
        data={choicesOf(SIGNED_PARTS)}
        defaultValue={policy.samlSigning}
      />
      <TextInput
        name="loginUrl"
        label="Start page"
        description="The launch URL leads here. Without it, a launch posts a response."
        defaultValue={principal.loginUrl ?? ''}
      />
      <TextInput
        name="relayState"
        label="Relay state of a launch"
        defaultValue={relayState ?? ''}
      />
    </Action>
  );
}
