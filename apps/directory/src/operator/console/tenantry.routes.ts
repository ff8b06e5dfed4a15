import { invalid, type Permission } from '#domain';
import {
  collectionOf,
  EventResponse,
  FederationMetadataResponse,
  dateTime,
  guid,
  HistoryResponse,
  LagHistoryResponse,
  listOf,
  LogStatusResponse,
  oneOf,
  PublicKeyResponse,
  required,
  SignInResponse,
  type Collection,
  type Field,
} from '#schema';
import type { SignInRange } from '#storage';
import type { Call } from '../../graph/call.js';
import { metadataFile } from '../../graph/metadata-file.js';
import { linkToSelf } from '../../graph/page-links.js';
import { pageSize } from '../../graph/query-options.js';
import { typedRoute, type GraphRoute } from '../../graph/route.js';
import { actionRoute } from '../../graph/write-routes.js';
import { ListSignIns } from '../../resources/audit-logs/sign-in-list.js';
import { EXPIRING_CREDENTIALS_ROUTE } from '../credentials/expiring.routes.js';
import { DELIVERY_ROUTES } from '../delivery/delivery.routes.js';
import { EventListDto, HistoryDto } from '../events/event-list.dto.js';
import { ListEvents } from '../events/event-list.js';
import { ReadHistory } from '../events/history.js';
import { HISTORY_ROUTES } from '../history/history.routes.js';
import { readDto } from '../http/dto.pipe.js';
import { declaredIn, namesOf } from '../http/parameters.js';
import { signingKeys } from '../keys/key.commands.js';
import { publicKeyView } from '../keys/key.views.js';
import { ReadLagHistory } from '../sync/lag-history.js';
import { TenantStatus } from '../sync/status.js';
import { federationSettingsIn } from './metadata-settings.js';
import { OAUTH_ROUTES } from './oauth/oauth.routes.js';
import { OBJECT_ROUTES } from './object.routes.js';
import { TOKEN_PREVIEW_ROUTE } from './token-preview.routes.js';

function option<Value>(call: Call, name: string, field: Field<Value>): Value | undefined {
  const given = call.options.get(name);
  return given ? field.read(given, name) : undefined;
}

function pageStart(call: Call): SignInRange['before'] {
  const token = call.options.get('$skiptoken');
  if (token === undefined) return undefined;
  const [, at, id] = /^(\d{1,15})_([\w-]{1,64})$/.exec(token) ?? [];
  if (!id) throw invalid("The '$skiptoken' is not one from this query's nextLink.");
  return { at: Number(at), id };
}

async function listSignIns(call: Call): Promise<Collection<SignInResponse>> {
  const bound = (name: string, laterMs: number): SignInRange['before'] => {
    const time = option(call, name, dateTime);
    return time ? { at: Date.parse(time) + laterMs, id: '' } : undefined;
  };
  const { value, next } = await call.services.queries.execute(
    new ListSignIns(call.tenantId, {
      outcome: option(call, 'outcome', oneOf('success', 'failure')),
      appId: option(call, 'appId', guid),
      userId: option(call, 'userId', guid),
      after: bound('since', 0),
      before: pageStart(call) ?? bound('until', 1),
      limit: pageSize(call.options.get('$top')),
    }),
  );
  const onward = next && new Map(call.options).set('$skiptoken', `${next.at}_${next.id}`);
  return { '@odata.nextLink': onward && linkToSelf(call, onward), value };
}

/** What it takes to read the name of a waiting object, where reading applications is not enough. */
const READS_NAME: Readonly<Record<string, Permission>> = {
  user: 'User.Read.All',
  group: 'GroupMember.Read.All',
  contact: 'OrgContact.Read.All',
};

async function readSyncStatus({ services, tenantId, caller }: Call): Promise<LogStatusResponse> {
  const status = await services.queries.execute(new TenantStatus(tenantId));
  const waiting = status.waiting.map((event) => {
    const needed = READS_NAME[event.objectType];
    return needed && !caller.permissions.has(needed) ? { ...event, displayName: null } : event;
  });
  return { ...status, waiting };
}

/**
 * The routes that Tenantry adds to Graph: a tenant's own view of SYNC, its log and its sign-ins.
 */
export const TENANTRY_ROUTES: GraphRoute[] = [
  typedRoute({
    method: 'GET',
    path: 'tenantry/sync',
    permissions: ['Application.Read.All'],
    forUsers: { needsRole: true },
    summary: 'How far SYNC is behind in this tenant, and what is waiting',
    response: LogStatusResponse,
    handle: readSyncStatus,
  }),
  typedRoute({
    method: 'GET',
    path: 'tenantry/sync/history',
    permissions: ['Application.Read.All'],
    forUsers: { needsRole: true },
    summary: "The last 24 hours of SYNC's lag in this tenant",
    response: LagHistoryResponse,
    handle: ({ services, tenantId }) => services.queries.execute(new ReadLagHistory(tenantId)),
  }),
  typedRoute({
    method: 'GET',
    path: 'tenantry/events',
    permissions: ['AuditLog.Read.All'],
    summary: "Read this tenant's log, without its secrets",
    response: collectionOf(EventResponse),
    options: namesOf(EventListDto),
    handle: (call) => {
      const options = readDto(EventListDto, declaredIn(EventListDto, call.options));
      const address = call.link('tenantry/events');
      return call.services.queries.execute(new ListEvents(call.tenantId, options, address));
    },
  }),
  typedRoute({
    method: 'GET',
    path: 'tenantry/history',
    permissions: ['AuditLog.Read.All'],
    summary: "Read this tenant's log, or all that concerns one object, with today's names",
    response: HistoryResponse,
    options: namesOf(HistoryDto),
    handle: ({ services, tenantId, options }) =>
      services.queries.execute(
        new ReadHistory(tenantId, readDto(HistoryDto, declaredIn(HistoryDto, options))),
      ),
  }),
  typedRoute({
    method: 'GET',
    path: 'tenantry/signIns',
    permissions: ['AuditLog.Read.All'],
    summary: 'List recent sign-ins, newest first',
    response: collectionOf(SignInResponse),
    options: ['outcome', 'appId', 'userId', 'since', 'until', '$top', '$skiptoken'],
    handle: listSignIns,
  }),
  typedRoute({
    method: 'GET',
    path: 'tenantry/signingKeys',
    permissions: ['Application.Read.All'],
    summary: "The public facts of the STS's signing keys",
    response: listOf(PublicKeyResponse),
    handle: async (call) => ({
      value: (await signingKeys(call.services.store, 'sts')).map(publicKeyView),
    }),
  }),
  actionRoute({
    path: 'tenantry/readFederationMetadata',
    permissions: ['Domain.Read.All', 'RoleManagement.ReadWrite.Directory'],
    forUsers: { needsRole: true },
    summary: "Turn a provider's FederationMetadata.xml, in base64, into federation settings",
    response: FederationMetadataResponse,
    readsOnly: true,
    parameters: { document: required(metadataFile), preferredProtocol: oneOf('wsFed', 'saml') },
    handle: async (_call, { document, preferredProtocol }) =>
      federationSettingsIn(document, preferredProtocol ?? undefined),
  }),
  EXPIRING_CREDENTIALS_ROUTE,
  ...DELIVERY_ROUTES,
  ...HISTORY_ROUTES,
  ...OBJECT_ROUTES,
  ...OAUTH_ROUTES,
  TOKEN_PREVIEW_ROUTE,
];
