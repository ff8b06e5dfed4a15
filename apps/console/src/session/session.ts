import { createContext, use } from 'react';
import type { Permission } from '#domain';

export interface Viewer {
  readonly kind: 'operator' | 'administrator';
  /** An administrator's own. */
  readonly tenantId?: string;
  readonly name: string;
  readonly roles: readonly string[];
  readonly permissions: readonly Permission[];
}

export interface Session {
  readonly viewer: Viewer;
  readonly stsUrl: string;
}

export const SESSION_PATH = '/console/session';

export const SessionContext = createContext<Session | undefined>(undefined);

export function useSession(): Session {
  const session = use(SessionContext);
  if (!session) throw new Error('This is shown only inside SessionGate.');
  return session;
}

/** Any one of the permissions will do. */
export type Need = 'operator' | readonly Permission[];

/** Only decides what is offered. The server checks each request. */
export function may(viewer: Viewer, need: Need | undefined): boolean {
  if (need === 'operator') return viewer.kind === 'operator';
  return need?.some((permission) => viewer.permissions.includes(permission)) ?? true;
}

export function useMay(need: Need | undefined): boolean {
  return may(useSession().viewer, need);
}
