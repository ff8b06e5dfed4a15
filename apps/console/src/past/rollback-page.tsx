import { Text } from '@mantine/core';
import { useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { Navigate } from 'react-router';
import type { RollbackResponse } from '#schema';
import { request } from '../api/client.js';
import { Action } from '../parts/action.js';
import { FirstRows } from '../parts/first-rows.js';
import { To, useLog } from '../parts/links.js';
import { Loaded } from '../parts/loaded.js';
import { Page } from '../parts/page.js';
import { useRemembered } from '../parts/remembered.js';
import { Notice, Status } from '../parts/status.js';
import { counted } from '../parts/wording.js';
import { comparePage, rollbackPage } from './addresses.js';
import { Sentence } from './compare-page.js';
import { Narrowed } from './narrowed.js';
import { Moment, useAddress } from './points.js';

const PATH = 'tenantry/rollback';

type Change = RollbackResponse['changes'][number];
type Skipped = RollbackResponse['skipped'][number];

interface Asked {
  readonly to: string;
  readonly objectId?: string;
  readonly actor?: string;
}

/** What the page keeps of a rollback that it has made. */
interface Made {
  readonly changes: number;
  readonly head: number;
}

function Plan({ to, changes, skipped }: RollbackResponse): ReactNode {
  return (
    <>
      <Narrowed changes={[...changes, ...skipped]} />
      <Text size="sm" role="status">
        {changes.length === 0
          ? 'There is nothing to roll back to '
          : `It takes ${counted(changes.length, 'change')} to go from now back to `}
        <Moment {...to} />.
      </Text>
      <FirstRows<Change>
        title="Changes to make"
        items={changes}
        columns={{
          Change: (change) => <Sentence {...change} />,
          Afterwards: ({ isFinal }) =>
            isFinal ? <Status tone="warn">Cannot be taken back</Status> : 'Can be taken back',
        }}
      />
      <FirstRows<Skipped>
        title="Skipped"
        about="These stay as they are."
        items={skipped}
        columns={{ Change: ({ description }) => description, Why: ({ reason }) => reason }}
      />
    </>
  );
}

interface ConfirmProps {
  readonly asked: Asked;
  readonly plan: RollbackResponse;
  readonly onMade: (made: Made) => void;
}

/** It sends the plan's digest, so the server refuses if the plan is no longer the one shown. */
function Confirm({ asked, plan: { to, plan, changes }, onMade }: ConfirmProps): ReactNode {
  const final = changes.filter(({ isFinal }) => isFinal).length;
  return (
    <Action<RollbackResponse>
      label="Roll back"
      look="danger"
      hidden={changes.length === 0}
      title={`Make ${counted(changes.length, 'change')}?`}
      about={
        final > 0
          ? `${counted(final, 'change')} cannot be taken back. A further rollback can undo the others.`
          : 'They are added to the history, and a further rollback can take them back.'
      }
      done="The rollback is live."
      run={(send) => send<RollbackResponse>('POST', PATH, { ...asked, to: to.position, plan })}
      then={(done) => onMade({ changes: done.changes.length, head: done.head.position })}
    />
  );
}

function Rollback(asked: Asked): ReactNode {
  const log = useLog();
  const [made, setMade] = useRemembered<Made | null>('rollback', null);
  const query = useQuery<RollbackResponse>({
    queryKey: [log, PATH, asked, made],
    queryFn: ({ signal }) =>
      request('POST', PATH, { tenant: log, signal, body: { ...asked, dryRun: true } }),
    // A plan is never shown from an earlier visit, and does not change while it is being read.
    gcTime: 0,
    refetchOnWindowFocus: false,
  });
  return (
    <Page
      title="Roll back"
      about="This is the plan. Nothing changes until you confirm it."
      actions={query.data && <Confirm asked={asked} plan={query.data} onMade={setMade} />}
    >
      {made && (
        <Notice
          tone="good"
          title={`The rollback has stored ${counted(made.changes, 'change')}.`}
          action={<To page={rollbackPage(log, { to: String(made.head) })}>Plan to take it back</To>}
        />
      )}
      <Loaded query={query}>{(plan) => <Plan {...plan} />}</Loaded>
    </Page>
  );
}

export function RollbackPage(): ReactNode {
  const log = useLog();
  const { to, object, actor } = useAddress();
  if (!to) return <Navigate to={comparePage(log, { object, actor })} replace />;
  return <Rollback key={[to, object, actor].join()} to={to} objectId={object} actor={actor} />;
}
