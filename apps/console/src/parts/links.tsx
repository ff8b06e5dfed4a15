import { Anchor } from '@mantine/core';
import type { ReactNode } from 'react';
import { Link, useParams } from 'react-router';
import { SYSTEM_LOG } from '#domain';
import type { NamedObjectResponse } from '#schema';
import { withQuery } from '../api/client.js';

const SECTIONS: Readonly<Record<string, string>> = {
  user: 'users',
  group: 'groups',
  directoryrole: 'roles',
  domain: 'domains',
  serviceprincipal: 'service-principals',
  application: 'applications',
  conditionalaccesspolicy: 'access',
};

export function logPage(log: string): string {
  return log === SYSTEM_LOG ? '/system' : `/tenants/${encodeURIComponent(log)}`;
}

/** `realm` is an appId, or another name of a service principal. */
export function realmPage(log: string, realm: string): string {
  return `${logPage(log)}/realms/${encodeURIComponent(realm.toWellFormed())}`;
}

/** `url` is an OpenID Connect authorization request. */
export function checkPage(log: string, url?: string): string {
  return withQuery(`${logPage(log)}/sign-ins/check`, { url });
}

export function deliveryPage(log: string): string {
  return `${logPage(log)}/delivery`;
}

export function historyPage(log: string, objectId: string): string {
  return withQuery(`${logPage(log)}/history`, { object: objectId });
}

/** An object of a type that has no page of its own still has a history. */
export function objectPage(log: string, type: string, id: string): string {
  const section = SECTIONS[type.toLowerCase()];
  return section ? `${logPage(log)}/${section}/${encodeURIComponent(id)}` : historyPage(log, id);
}

export function typeOf(object: NamedObjectResponse): string {
  return object['@odata.type']?.split('.').at(-1) ?? '';
}

/** The log that the open page is about. */
export function useLog(): string {
  return useParams().tenant ?? SYSTEM_LOG;
}

/** Returns the `:id` of the open page, encoded for use in an API path. */
export function usePathId(): string {
  return encodeURIComponent(useParams().id ?? '');
}

export function To({ page, children }: { page: string; children: ReactNode }): ReactNode {
  return (
    <Anchor component={Link} to={page} inherit fw={500}>
      {children}
    </Anchor>
  );
}

interface ObjectLinkProps {
  readonly type: string;
  readonly id: string;
  readonly name?: string | null;
  readonly log?: string;
}

export function ObjectLink({ type, id, name, log }: ObjectLinkProps): ReactNode {
  const current = useLog();
  return <To page={objectPage(log ?? current, type, id)}>{name?.trim() || id}</To>;
}
