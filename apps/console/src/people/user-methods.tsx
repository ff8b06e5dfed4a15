import { Checkbox, NativeSelect } from '@mantine/core';
import type { ReactNode } from 'react';
import {
  detailsOfMethod,
  endOfShownPass,
  kindOfMethod,
  METHOD_KINDS,
  type ShownMethodKind,
} from '#domain';
import type { Collection, MethodResponse } from '#schema';
import { useRead } from '../api/queries.js';
import type { Send } from '../api/writes.js';
import { Action } from '../parts/action.js';
import { textOf } from '../parts/form-values.js';
import { Loaded } from '../parts/loaded.js';
import { Section } from '../parts/page.js';
import { Rows } from '../parts/rows.js';
import { Time } from '../parts/time.js';
import { WRITES } from '../session/needs.js';
import { useMay, useSession } from '../session/session.js';
import type { User } from './user-fields.js';

const LIFETIMES = [
  { value: '60', label: 'One hour' },
  { value: '480', label: 'Eight hours' },
  { value: '1440', label: 'One day' },
  { value: '10080', label: 'One week' },
];

const FACTOR_REMOVED =
  'If it is their last second factor, their recovery codes go too, and their password alone can add a new one.';

const CONSEQUENCES: Readonly<Partial<Record<ShownMethodKind, string>>> = {
  totp: `Its codes stop working. ${FACTOR_REMOVED}`,
  passkey: `It stops working, and sessions that it began end. ${FACTOR_REMOVED}`,
  'recovery-code': 'None of them will work. The user can make new ones on their own account page.',
  'access-pass': 'It stops working, and sessions that it began end.',
};

function GivePass({ user }: { user: User }): ReactNode {
  const give = (send: Send, form: FormData): Promise<MethodResponse> =>
    send('POST', `users/${user.id}/authentication/${METHOD_KINDS['access-pass'].collection}`, {
      lifetimeInMinutes: Number(textOf(form, 'minutes')),
      isUsableOnce: form.has('once'),
    });
  return (
    <Action
      label="Give access pass"
      small
      needs={WRITES.methods}
      over={user.id}
      title="Give a temporary access pass"
      about="It is for a first sign-in or a lost device. It stands in for both password and second factor, so make sure who is asking. It replaces any earlier pass."
      confirm="Create"
      run={give}
      pending="It is not live yet. It starts to work when SYNC has applied it."
      outcome={({ temporaryAccessPass }) => ({
        title: 'The access pass is created',
        shownOnce: { 'Access pass': temporaryAccessPass ?? '' },
        content:
          'The user types it in place of a password or a code, and then adds a method at /login/account.',
      })}
    >
      <NativeSelect name="minutes" label="Lasts for" data={LIFETIMES} data-autofocus />
      <Checkbox name="once" label="It works for one sign-in only" />
    </Action>
  );
}

function Remove({ user, method }: { user: User; method: MethodResponse }): ReactNode {
  const kind = kindOfMethod(method);
  const { name, collection } = METHOD_KINDS[kind];
  if (kind === 'password') return null;
  return (
    <Action
      label="Remove"
      small
      look="danger"
      needs={WRITES.methods}
      over={user.id}
      title={`Remove the ${name.toLowerCase()}${method.displayName ? ` “${method.displayName}”` : ''}?`}
      about={CONSEQUENCES[kind]}
      done="The method is removed."
      run={(send) => send('DELETE', `users/${user.id}/authentication/${collection}/${method.id}`)}
    />
  );
}

function Details({ method }: { method: MethodResponse }): ReactNode {
  const end = method.isUsable && endOfShownPass(method);
  return (
    <>
      {detailsOfMethod(method)}{' '}
      {end && (
        <>
          until <Time at={end} />
        </>
      )}
    </>
  );
}

export function UserMethods({ user }: { user: User }): ReactNode {
  const isOwn = useSession().viewer.userId === user.id;
  const mayRead = useMay(['UserAuthenticationMethod.Read.All']);
  const query = useRead<Collection<MethodResponse>>(
    mayRead ? `users/${user.id}/authentication/methods` : undefined,
  );
  if (!mayRead) return null;
  return (
    <Section
      title="Sign-in methods"
      about={`${isOwn ? 'Change your own' : 'Users add their own'} at /login/account, which asks for a fresh sign-in.`}
      actions={!isOwn && <GivePass user={user} />}
    >
      <Loaded query={query} inset>
        {({ value }) => (
          <Rows
            label="sign-in methods"
            items={value}
            keyOf={({ id }) => id}
            empty="They have no method here."
            columns={{
              Method: (method) => METHOD_KINDS[kindOfMethod(method)].name,
              Details: (method) => detailsOfMethod(method) && <Details method={method} />,
              Since: ({ createdDateTime: at }) => at && <Time at={at} to="day" />,
              'Last used': ({ lastUsedDateTime: at }) => at && <Time at={at} />,
              Actions: (method) => !isOwn && <Remove user={user} method={method} />,
            }}
          />
        )}
      </Loaded>
    </Section>
  );
}
