import type { ReactNode } from 'react';
import { scopeValues } from '#domain';
import type { PermissionGrantResponse } from '#schema';
import { Action } from '../parts/action.js';
import { useLog } from '../parts/links.js';
import { PagedRows } from '../parts/listing.js';
import { NamedLink } from '../parts/named-link.js';
import { Section } from '../parts/page.js';
import { Status } from '../parts/status.js';
import { WRITES } from '../session/needs.js';
import { useLogStatus } from '../sync/statuses.js';

function Scopes({ id, scope }: PermissionGrantResponse): ReactNode {
  const isWaiting = useLogStatus(useLog()).data?.waiting.some(({ objectId }) => objectId === id);
  return (
    <>
      {scopeValues(scope).join(', ')} {isWaiting && <Status tone="busy">Waiting for SYNC</Status>}
    </>
  );
}

function RemoveConsent({ id, principalId }: PermissionGrantResponse): ReactNode {
  const whom = principalId ? 'this user' : 'all users';
  return (
    <Action
      label="Remove"
      small
      look="danger"
      needs={WRITES.consent}
      title={`Remove this consent for ${whom}?`}
      about="Refresh tokens that rest on it stop working, without the provisioning delay. The application can ask for consent again."
      done="The consent is removed."
      run={(send) => send('DELETE', `oauth2PermissionGrants/${id}`)}
    />
  );
}

/** Lists the consents that a client holds, or those that one user has given. */
export function Consents(of: { clientId: string } | { userId: string }): ReactNode {
  const isOfUser = 'userId' in of;
  const owner = isOfUser ? `users/${of.userId}` : `servicePrincipals/${of.clientId}`;
  return (
    <Section
      title="Consents"
      about={
        isOfUser
          ? "What this user has let applications do. Consents for all users are on each application's service principal."
          : "What it may do on a user's behalf."
      }
    >
      <PagedRows<PermissionGrantResponse>
        path={`${owner}/oauth2PermissionGrants`}
        label="consents"
        empty="None has been given."
        columns={{
          ...(isOfUser
            ? { Application: ({ clientId }) => <NamedLink type="servicePrincipal" id={clientId} /> }
            : {
                For: ({ principalId }) =>
                  principalId ? <NamedLink type="user" id={principalId} /> : 'All users',
              }),
          API: ({ resourceId }) => <NamedLink type="servicePrincipal" id={resourceId} />,
          Scopes: (grant) => <Scopes {...grant} />,
          Actions: (grant) => <RemoveConsent {...grant} />,
        }}
      />
    </Section>
  );
}
