import { Textarea, TextInput } from '@mantine/core';
import type { ReactNode } from 'react';
import { useNavigate } from 'react-router';
import { isBuiltIn, isGuid } from '#domain';
import type { Collection, ServicePrincipalResponse } from '#schema';
import { byName, deletedItems, SEARCHES, withRealm } from '../api/searches.js';
import type { Send } from '../api/writes.js';
import { Create } from '../parts/action.js';
import { linesOf, textOf } from '../parts/form-values.js';
import { ObjectLink, objectPage, useLog } from '../parts/links.js';
import { Listing } from '../parts/listing.js';
import { Page } from '../parts/page.js';
import { Enabled } from '../parts/status.js';
import { NewSamlApplication } from '../saml/new-application.js';
import { WRITES } from '../session/needs.js';
import { useLogStatus, waitingObjects } from '../sync/statuses.js';
import { Countdown } from '../sync/waiting-list.js';

export function kindOf(principal: ServicePrincipalResponse): string {
  if (isBuiltIn(principal)) return 'Built in';
  return principal.servicePrincipalType === 'Legacy' ? 'Stand-alone' : 'Of an application';
}

/** A new principal would admit every user, where the deleted one may have required an assignment. */
async function refuseIfDeleted(send: Send, appId: string): Promise<void> {
  const path = withRealm(deletedItems('servicePrincipal'), appId);
  if ((await send<Collection<unknown>>('GET', path)).value.length === 0) return;
  throw new Error(
    'A service principal with this app id is among the deleted items. Restore it to keep its assignments and settings, or purge it first.',
  );
}

export function NewPrincipal({ appId }: { appId?: string }): ReactNode {
  const navigate = useNavigate();
  const log = useLog();
  const create = async (send: Send, form: FormData): Promise<ServicePrincipalResponse> => {
    const given = textOf(form, 'appId');
    if (!given && !textOf(form, 'displayName')) throw new Error('Give a name or an app id.');
    if (isGuid(given)) await refuseIfDeleted(send, given);
    const replyUrls = linesOf(form, 'replyUrls');
    return send('POST', 'servicePrincipals', {
      displayName: textOf(form, 'displayName') || undefined,
      appId: given || undefined,
      replyUrls: replyUrls.length > 0 ? replyUrls : undefined,
    });
  };
  return (
    <Create
      label="New service principal"
      needs={WRITES.servicePrincipal}
      title="New service principal"
      about="Give a name and a reply URL, or only the app id of a registered application."
      confirm="Create"
      done="The service principal is created."
      run={create}
      then={({ id }) => navigate(objectPage(log, 'servicePrincipal', id))}
    >
      <TextInput name="displayName" label="Name" data-autofocus />
      <Textarea
        name="replyUrls"
        label="Reply URLs"
        description="One to a line."
        placeholder="https://app.example/signin-wsfed"
      />
      <TextInput
        name="appId"
        label="App id"
        description="Leave it empty for a new one."
        defaultValue={appId}
      />
    </Create>
  );
}

export function PrincipalsPage(): ReactNode {
  const status = useLogStatus(useLog()).data;
  const waiting = status ? waitingObjects(status) : [];
  return (
    <Page
      title="Service principals"
      about="An application can sign in to this tenant once it has one."
      actions={
        <>
          <NewSamlApplication />
          <NewPrincipal />
        </>
      }
    >
      <Listing<ServicePrincipalResponse>
        label="service principals"
        placeholder="Name, app id or object id"
        pathFor={(text) => byName(SEARCHES.servicePrincipal(text))}
        empty="This tenant has no service principals."
        columns={{
          Name: ({ id, displayName }) => (
            <ObjectLink type="servicePrincipal" id={id} name={displayName} />
          ),
          'App id': ({ appId }) => <span className="literal">{appId}</span>,
          Kind: kindOf,
          Account: ({ accountEnabled }) => <Enabled is={accountEnabled} />,
          'Waiting changes': ({ id }) => {
            const own = waiting.find(({ objectId }) => objectId === id);
            return own && <Countdown dueAt={own.dueAt} held={own.held} />;
          },
        }}
      />
    </Page>
  );
}
