import { useQuery, type UseQueryResult } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { Navigate } from 'react-router';
import type { AssignmentResponse, NamedObjectResponse } from '#schema';
import { request } from '../api/client.js';
import { hasStatus } from '../api/queries.js';
import { FilterForm } from '../audit/filter-form.js';
import { Facts } from '../parts/facts.js';
import { FirstRows } from '../parts/first-rows.js';
import { To, typeOf, useLog } from '../parts/links.js';
import { Loaded } from '../parts/loaded.js';
import { Page, Section } from '../parts/page.js';
import { allItems } from '../parts/paging.js';
import { Empty, type Columns } from '../parts/rows.js';
import { Notice } from '../parts/status.js';
import { Time } from '../parts/time.js';
import { inWords } from '../parts/wording.js';
import { comparePage, hasPastPage, READABLE } from './addresses.js';
import { PointField, pointIn, useAddress } from './points.js';

type Values = Readonly<Record<string, unknown>>;
type Linked = NamedObjectResponse & Partial<AssignmentResponse>;

const OBJECTS: Columns<Linked> = {
  Name: ({ id, displayName, userPrincipalName }) => userPrincipalName ?? displayName ?? id,
  Kind: (object) => inWords(typeOf(object)),
};

const ASSIGNMENTS: Columns<Linked> = {
  Assignee: ({ principalDisplayName }) => principalDisplayName,
  Application: ({ resourceDisplayName }) => resourceDisplayName,
  'Role id': ({ appRoleId }) => <span className="literal">{appRoleId}</span>,
};

/** Runs `read` with a function that GETs a path as of the point. */
function usePast<Result>(
  path: string,
  at: string,
  read: (get: <Body>(path: string) => Promise<Body>) => Promise<Result>,
): UseQueryResult<Result> {
  const tenant = useLog();
  const headers = { 'tenantry-as-of': at.replace(/[^ -~]/g, '?') };
  return useQuery({
    queryKey: [tenant, path, at],
    queryFn: ({ signal }) => read((each) => request('GET', each, { tenant, signal, headers })),
  });
}

function PastList({ title, path, at }: Record<'title' | 'path' | 'at', string>): ReactNode {
  const query = usePast(path, at, (get) => allItems<Linked>(`${path}?$top=999`, get));
  const columns = path.includes('/appRoleAssign') ? ASSIGNMENTS : OBJECTS;
  return (
    <Loaded query={query}>
      {(items) =>
        items.length > 0 ? (
          <FirstRows title={title} items={items} columns={columns} />
        ) : (
          <Section title={title}>
            <Empty>There were none.</Empty>
          </Section>
        )
      }
    </Loaded>
  );
}

/** Graph shows every part of a property, also when none has a value. */
function isEmpty(value: unknown): boolean {
  return value === null || (typeof value === 'object' && Object.values(value).every(isEmpty));
}

function shownAs(name: string, value: unknown): ReactNode {
  if (typeof value === 'boolean') return value ? 'Yes' : 'No';
  if (typeof value === 'string') return name.endsWith('DateTime') ? <Time at={value} /> : value;
  return <span className="literal">{JSON.stringify(value)}</span>;
}

function factsOf(values: Values): Record<string, ReactNode> {
  const given = Object.entries(values).filter(([name, each]) => name[0] !== '@' && !isEmpty(each));
  return Object.fromEntries(given.map(([name, value]) => [inWords(name), shownAs(name, value)]));
}

function PastObject({ type, object, at }: Record<'type' | 'object' | 'at', string>): ReactNode {
  const log = useLog();
  const [collection, lists = {}] = READABLE[type] ?? [];
  const path = `${collection}/${encodeURIComponent(object)}`;
  const query = usePast(path, at, (get) =>
    get<Values>(type === 'user' ? `${path}?$select=*` : path),
  );
  const name = query.data?.displayName;
  return (
    <Page
      title={`${typeof name === 'string' ? name : inWords(type)}, as it was`}
      about="This is an earlier moment, and not how things are now."
      actions={<To page={comparePage(log, { from: at, object })}>Compare with now</To>}
    >
      <div className="card">
        <FilterForm label="Show" read={(form) => ({ type, object, at: pointIn(form, 'at') })}>
          <PointField name="at" label="Moment" />
        </FilterForm>
      </div>
      {hasStatus(query.error, 404) ? (
        <Notice tone="plain" title="It did not exist then, or was deleted, or has been purged." />
      ) : (
        <Loaded query={query}>
          {(values) => (
            <>
              <Section title="Properties" padded>
                <Facts of={factsOf(values)} />
              </Section>
              {Object.entries(lists).map(([title, list]) => (
                <PastList key={list} title={title} path={`${path}/${list}`} at={at} />
              ))}
            </>
          )}
        </Loaded>
      )}
    </Page>
  );
}

export function PastPage(): ReactNode {
  const log = useLog();
  const { type = '', object, at } = useAddress();
  if (!hasPastPage(type) || !object || !at) return <Navigate to={comparePage(log, {})} replace />;
  return <PastObject type={type} object={object} at={at} />;
}
