import type { ReactNode } from 'react';
import { methodsOfSession } from '#domain';
import type { Collection, SessionResponse } from '#schema';
import { useRead } from '../api/queries.js';
import { Action } from '../parts/action.js';
import { Loaded } from '../parts/loaded.js';
import { Section } from '../parts/page.js';
import { Rows } from '../parts/rows.js';
import { Time } from '../parts/time.js';
import { figure } from '../parts/wording.js';
import { WRITES } from '../session/needs.js';
import { useMay } from '../session/session.js';

const MOST_SHOWN = 50;
const END = [...WRITES.userProperties, ...WRITES.methods];

export function UserSessions({ userId }: { userId: string }): ReactNode {
  const path = `users/${userId}/signInSessions`;
  const mayRead = useMay([...END, 'AuditLog.Read.All', 'UserAuthenticationMethod.Read.All']);
  const query = useRead<Collection<SessionResponse>>(mayRead ? path : undefined);
  if (!mayRead) return null;
  const count = query.data?.value.length ?? 0;
  const cut = count > MOST_SHOWN ? ` These are the newest ${MOST_SHOWN} of ${figure(count)}.` : '';
  return (
    <Section title="Sessions" about={`The browsers in which they are signed in.${cut}`}>
      <Loaded query={query} inset>
        {({ value }) => (
          <Rows
            label="sessions"
            items={value.slice(0, MOST_SHOWN)}
            keyOf={({ id }) => id}
            empty="They are signed in in no browser."
            columns={{
              Began: ({ createdDateTime }) => <Time at={createdDateTime} />,
              Methods: methodsOfSession,
              Browser: ({ browser }) => browser,
              From: ({ ipAddress }) => ipAddress,
              Actions: ({ id }) => (
                <Action
                  label="End"
                  small
                  needs={END}
                  over={userId}
                  title="End this session?"
                  about="That browser must sign in again. Applications, this console among them, keep their own sessions and refresh tokens."
                  done="The session is ended."
                  run={(send) => send('DELETE', `${path}/${id}`)}
                />
              ),
            }}
          />
        )}
      </Loaded>
    </Section>
  );
}
