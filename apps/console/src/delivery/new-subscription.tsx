import { Checkbox, NativeSelect, TextInput } from '@mantine/core';
import { useState, type ReactNode } from 'react';
import { usualExpiration, SUBSCRIBING_PERMISSIONS, WATCHABLE } from '#domain';
import type { SubscriptionResponse } from '#schema';
import { serverNow } from '../api/server-clock.js';
import type { Send } from '../api/writes.js';
import { Create } from '../parts/action.js';
import { checkedIn, textOf, textOrNull } from '../parts/form-values.js';
import { inWords } from '../parts/wording.js';

const COLLECTIONS = Object.values(WATCHABLE).map(({ collection }) => ({
  value: collection,
  label: inWords(collection),
}));

function SubscriptionFields(): ReactNode {
  const [collection, setCollection] = useState('users');
  return (
    <>
      <NativeSelect
        name="collection"
        label="Watch"
        data={COLLECTIONS}
        onChange={(event) => setCollection(event.currentTarget.value)}
        data-autofocus
      />
      <TextInput name="id" label="Object id" description="Leave it empty to watch them all." />
      {collection === WATCHABLE.group.collection && (
        <Checkbox name="members" label="Only that group's members" />
      )}
      <Checkbox
        name="changeType"
        value="updated"
        label="Updated"
        description="It is created, changed, or moved to or from the deleted items."
        defaultChecked
      />
      <Checkbox name="changeType" value="deleted" label="Purged" defaultChecked />
      {collection === WATCHABLE.servicePrincipal.collection && (
        <Checkbox name="changeType" value="live" label="Live for sign-in" />
      )}
      <TextInput
        name="notificationUrl"
        type="url"
        label="Notification URL"
        description="It is called now, and must answer with the validationToken of the query."
        required
      />
      <TextInput
        name="lifecycleNotificationUrl"
        type="url"
        label="Lifecycle URL"
        description="It is told when the subscription needs renewing, or has missed something."
      />
      <TextInput
        name="clientState"
        label="Client state"
        description="Each notification repeats it."
        maxLength={128}
        autoComplete="off"
      />
    </>
  );
}

function subscribe(send: Send, form: FormData): Promise<SubscriptionResponse> {
  const changeType = checkedIn(form, 'changeType').join();
  if (!changeType) throw new Error('Choose at least one kind of change.');
  const id = textOf(form, 'id');
  const members = form.has('members') && 'members';
  if (members && !id) throw new Error('Give the object id of the group whose members to watch.');
  return send('POST', 'subscriptions', {
    resource: [textOf(form, 'collection'), id, members].filter(Boolean).join('/'),
    changeType,
    notificationUrl: textOf(form, 'notificationUrl'),
    lifecycleNotificationUrl: textOrNull(form, 'lifecycleNotificationUrl'),
    clientState: textOrNull(form, 'clientState'),
    expirationDateTime: usualExpiration(serverNow()),
  });
}

export function NewSubscription(): ReactNode {
  return (
    <Create
      label="New subscription"
      needs={SUBSCRIBING_PERMISSIONS}
      title="New subscription"
      about="It lasts for 28 days unless it is renewed, and ends if you lose the right to read what it watches."
      confirm="Create"
      run={subscribe}
      pending=""
      outcome={({ signingSecret }) => ({
        title: 'The subscription is created',
        shownOnce: { 'Signing secret': signingSecret ?? '' },
      })}
    >
      <SubscriptionFields />
    </Create>
  );
}
