import type { TestTenant } from '../../support/tenant.js';

function asking(path: string, asOf?: string | number, top = 100) {
  return `${path}?$top=${top}${asOf === undefined ? '' : `&asOf=${encodeURIComponent(asOf)}`}`;
}

type Question = [{ id: string }, asOf?: string | number, top?: number];

export const usersOf = ({ graph }: TestTenant, ...[{ id }, ...rest]: Question) =>
  graph.list(asking(`/servicePrincipals/${id}/userAccess`, ...rest));

export const applicationsOf = ({ graph }: TestTenant, ...[{ id }, ...rest]: Question) =>
  graph.list(asking(`/users/${id}/applicationAccess`, ...rest));

/** The row of one user or application in an answer, if it has one. */
export const rowOf = (rows: any[], { id }: { id: string }) => rows.find((row) => row.id === id);
