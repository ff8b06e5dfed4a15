import { createContext, use } from 'react';
import { PERMISSIONS, type Permission } from '#domain';
import type { ViewerResponse } from '#schema';

export interface Session {
  readonly viewer: ViewerResponse;
  readonly stsUrl: string;
  readonly loginUrl: string;
  readonly testMode: boolean;
  readonly sendsMail: boolean;
}

export const SESSION_PATH = '/console/session';

export const SessionContext = createContext<Session | undefined>(undefined);

export function useSession(): Session {
  const session = use(SessionContext);
  if (!session) throw new Error('This is shown only inside SessionGate.');
  return session;
}

/** What an action requires: the operator, every permission, or any one of those listed. */
export type Need = 'operator' | 'everyPermission' | readonly Permission[];

export function holdsAll(viewer: ViewerResponse, permissions: readonly Permission[]): boolean {
  return permissions.every((permission) => viewer.permissions.includes(permission));
}

/** Decides only what the console offers. The server checks each request itself. */
export function may(viewer: ViewerResponse, need: Need | undefined): boolean {
  if (need === 'operator') return viewer.kind === 'operator';
  if (need === 'everyPermission') return holdsAll(viewer, PERMISSIONS);
  return need?.some((permission) => viewer.permissions.includes(permission)) ?? true;
}

export function useMay(need: Need | undefined): boolean {
  return may(useSession().viewer, need);
}
