import { Text } from '@mantine/core';
import type { ReactNode } from 'react';
import type { AuthorizationPolicyResponse } from '#schema';
import { useRead } from '../api/queries.js';
import { Action } from '../parts/action.js';
import { Loaded } from '../parts/loaded.js';
import { Section } from '../parts/page.js';
import { WRITES } from '../session/needs.js';
import { useSession } from '../session/session.js';

const PATH = 'policies/authorizationPolicy';

function Switch({ isAllowed }: { isAllowed: boolean }): ReactNode {
  return (
    <Action
      label={isAllowed ? 'Stop resets' : 'Allow resets'}
      small
      needs={WRITES.passwordReset}
      title={isAllowed ? 'Stop resets by mail?' : 'Let users reset their password by mail?'}
      about={
        isAllowed
          ? 'Links that have been sent stop working too.'
          : "Whoever can read a user's mail can then choose their password, unless the user has a second factor. Administrators and synced users always need one."
      }
      done={`Resets by mail are turned ${isAllowed ? 'off' : 'on'}.`}
      run={(send) => send('PATCH', PATH, { allowedToUseSSPR: !isAllowed })}
    />
  );
}

function stateInWords(isAllowed: boolean, sendsMail: boolean): string {
  if (!sendsMail) {
    return `Resets by mail are ${isAllowed ? 'allowed, but not offered' : 'not available'}, because the operator has not set up mail.`;
  }
  return isAllowed
    ? 'Users who have a mail address can reset their own password from the sign-in page.'
    : 'Only an administrator can reset a forgotten password.';
}

export function PasswordReset(): ReactNode {
  const { sendsMail } = useSession();
  const query = useRead<AuthorizationPolicyResponse>(PATH);
  const isAllowed = query.data?.allowedToUseSSPR === true;
  return (
    <Section
      title="Forgotten passwords"
      padded
      actions={query.data && (sendsMail || isAllowed) && <Switch isAllowed={isAllowed} />}
    >
      <Loaded query={query}>
        {() => <Text size="sm">{stateInWords(isAllowed, sendsMail)}</Text>}
      </Loaded>
    </Section>
  );
}
