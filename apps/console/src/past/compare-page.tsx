import { Button, Stack, Text } from '@mantine/core';
import type { ReactNode } from 'react';
import { Link } from 'react-router';
import type { ChangeResponse, DiffResponse } from '#schema';
import { withQuery } from '../api/client.js';
import { useRead } from '../api/queries.js';
import { FilterForm } from '../audit/filter-form.js';
import { Facts } from '../parts/facts.js';
import { FirstRows } from '../parts/first-rows.js';
import { To, useLog } from '../parts/links.js';
import { Loaded } from '../parts/loaded.js';
import { Page } from '../parts/page.js';
import { counted } from '../parts/wording.js';
import { comparePage, hasPastPage, pastPage, rollbackPage } from './addresses.js';
import { Narrowed } from './narrowed.js';
import { Moment, PointField, pointIn, useAddress } from './points.js';

function literal(value: unknown): ReactNode {
  return value === null ? null : <span className="literal">{JSON.stringify(value)}</span>;
}

/** The sentence cuts a long value short, so the values themselves lie under it. */
export function Sentence({ description, kind, oldValue, newValue }: ChangeResponse): ReactNode {
  if (kind !== 'property' && kind !== 'item') return description;
  if (oldValue === null && newValue === null) return description;
  return (
    <details>
      <summary>{description}</summary>
      <Facts of={{ 'Old value': literal(oldValue), 'New value': literal(newValue) }} />
    </details>
  );
}

function Differences({ from, to, changes }: DiffResponse): ReactNode {
  const log = useLog();
  const address = useAddress();
  const at = String(from.position);
  return (
    <>
      <Narrowed changes={changes} />
      <Text size="sm" role="status">
        {changes.length === 0 ? 'Nothing differs' : counted(changes.length, 'difference')} between{' '}
        <Moment {...from} /> and <Moment {...to} />.
      </Text>
      <FirstRows<ChangeResponse>
        title="Differences"
        about="Choose an object or a caller to see only their changes."
        items={changes}
        columns={{
          Change: (change) => <Sentence {...change} />,
          Object: ({ objectId: object, objectName }) => (
            <To page={comparePage(log, { ...address, object })}>{objectName ?? object}</To>
          ),
          Who: ({ changedBy }) => (
            <Stack gap={0}>
              {changedBy.map(({ id: actor, name }) => (
                <div key={actor}>
                  <To page={comparePage(log, { ...address, actor })}>{name}</To>
                </div>
              ))}
            </Stack>
          ),
          Actions: ({ objectType: type, objectId: object, objectName, oldValue, kind }) =>
            hasPastPage(type) &&
            objectName !== null &&
            (kind !== 'existence' || oldValue === 'live') && (
              <span style={{ whiteSpace: 'nowrap' }}>
                <To page={pastPage(log, { type, object, at })}>As it was</To>
              </span>
            ),
        }}
      />
    </>
  );
}

export function ComparePage(): ReactNode {
  const log = useLog();
  const { from, to, object, actor } = useAddress();
  const query = useRead<DiffResponse>(
    from && withQuery('tenantry/diff', { from, to, actor, objectId: object }),
  );
  const earlier = query.data && String(query.data.from.position);
  return (
    <Page
      title="Compare"
      about="What differs between two moments, with old and new values."
      actions={
        earlier && (
          <Button component={Link} to={rollbackPage(log, { to: earlier, object, actor })}>
            Plan a rollback
          </Button>
        )
      }
    >
      <div className="card">
        <FilterForm
          label="Compare"
          read={(form) => ({ from: pointIn(form, 'from'), to: pointIn(form, 'to'), object, actor })}
        >
          <PointField name="from" label="From" />
          <PointField name="to" label="To" ifEmpty="Now" />
        </FilterForm>
      </div>
      {from ? (
        <Loaded query={query}>{(diff) => <Differences {...diff} />}</Loaded>
      ) : (
        <Text size="sm" c="dimmed">
          Give a time, an age such as 30m or 7d, or a position from History. You can then plan a
          rollback to that moment.
        </Text>
      )}
    </Page>
  );
}
