import { randomUUID } from 'node:crypto';
import { fold, type ScimToken } from '#domain';
import { NewScimTokenResponse, required, ScimTokenResponse, text } from '#schema';
import { hashSecret } from '#secrets';
import type { Call } from '../../graph/call.js';
import type { GraphRoute } from '../../graph/route.js';
import { shortListRoutes } from '../../graph/short-list.js';
import { actionRoute } from '../../graph/write-routes.js';
import { CreateScimToken, RevokeScimToken, scimTokensOf } from './scim-token.commands.js';
import { newTokenText } from './token-text.js';

const PATH = 'tenantry/scimTokens';
/** A token is a lasting credential, as an application's secret is, so it takes the same permission. */
const WRITE = ['Application.ReadWrite.All'] as const;

function shown(call: Call, token: ScimToken): ScimTokenResponse {
  const { id, displayName, hint, createdDateTime } = token;
  const url = `${call.services.settings.directoryUrl}/scim/v2`;
  return { id, displayName, hint, createdDateTime, url };
}

export const SCIM_TOKEN_ROUTES: GraphRoute[] = [
  ...shortListRoutes({
    path: PATH,
    permissions: ['Application.Read.All'],
    forUsers: { needsRole: true },
    key: 'id',
    what: 'the SCIM tokens',
    graphType: 'scimToken',
    item: ScimTokenResponse,
    pagedBy: ({ createdDateTime }) => createdDateTime,
    read: async (call) => {
      const tokens = await scimTokensOf(call.services.store, call.tenantId);
      return { context: PATH, items: tokens.map((token) => shown(call, token)) };
    },
  }),
  actionRoute({
    path: PATH,
    permissions: WRITE,
    summary: 'Create a SCIM token',
    status: 201,
    response: NewScimTokenResponse,
    parameters: { displayName: required(text(256)) },
    handle: async (call, { displayName }) => {
      const id = randomUUID();
      const token = newTokenText(call.tenantId, id);
      const stored = { id, displayName, secretHash: hashSecret(token), hint: token.slice(-4) };
      const created = await call.execute(CreateScimToken, stored);
      call.responseHeaders.location = call.link(`${PATH}/${id}`);
      return call.inContext(`${PATH}/$entity`, { ...shown(call, created), token });
    },
  }),
  {
    method: 'DELETE',
    path: `${PATH}/{id}`,
    permissions: WRITE,
    summary: 'Revoke a SCIM token',
    status: 204,
    handle: (call) => call.execute(RevokeScimToken, fold(call.key().value)),
  },
];
