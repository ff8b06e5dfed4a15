import { Inject, Injectable } from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { ACTION, isSecureUrl, messageUrl, type WsFederationParameters } from '#federation';
import { SETTINGS, type Settings } from '#platform';
import {
  LOGIN_ENDPOINT_PATH,
  ProjectionReader,
  redirect,
  SignOuts,
  type SignOut,
  type Snapshot,
} from '#sign-in';
import { appForRealm, LONGEST_REALM, parseRealm } from '../applications/realm.js';
import {
  findApp,
  logoutUrlOf,
  replyUrlsOf,
  type RegisteredApp,
} from '../applications/registered-app.js';
import { isAnyTenant } from '../metadata/endpoints.js';
import { StsSessions, type Visit } from './sts-sessions.js';

interface VisitedApp {
  readonly app: RegisteredApp;
  readonly replyUrl: string;
}

async function visitedApps(snapshot: Snapshot, visits: readonly Visit[]): Promise<VisitedApp[]> {
  const visited: VisitedApp[] = [];
  for (const { tenantId, appId, replyUrl } of visits) {
    const tenant = await snapshot.tenantById(tenantId);
    const app = tenant && (await findApp(snapshot, tenant, appId));
    if (app) visited.push({ app, replyUrl });
  }
  return visited;
}

async function askingApp(
  snapshot: Snapshot,
  wtrealm: string | undefined,
  tenantName: string | undefined,
): Promise<RegisteredApp | undefined> {
  if (!wtrealm || wtrealm.length > LONGEST_REALM) return undefined;
  const name = parseRealm(wtrealm).tenantId ?? tenantName;
  const tenant = name === undefined ? undefined : await snapshot.tenant(name);
  const app = tenant && (await appForRealm(snapshot, tenant, wtrealm));
  return app?.principal.accountEnabled ? app : undefined;
}

/** `wa=wsignout1.0`. It works however stale the projections are. */
@Injectable()
export class PassiveSignOut {
  constructor(
    @Inject(SETTINGS) private readonly settings: Settings,
    private readonly projections: ProjectionReader,
    private readonly sessions: StsSessions,
    private readonly signOuts: SignOuts,
  ) {}

  async begin(
    request: FastifyRequest,
    reply: FastifyReply,
    { wtrealm, wreply }: WsFederationParameters,
    pathTenant: string | undefined,
  ): Promise<void> {
    const { authentications, visits } = await this.sessions.end(request, reply);
    const snapshot = await this.projections.snapshot();
    const visited = await visitedApps(snapshot, visits);
    const tenantName =
      pathTenant && !isAnyTenant(pathTenant) ? pathTenant : authentications[0]?.tenantId;
    const asking = await askingApp(snapshot, wtrealm, tenantName);
    const isRegistered = [asking, ...visited.map(({ app }) => app)].some(
      (app) => app && wreply && [...this.replyUrls(app), logoutUrlOf(app)].includes(wreply),
    );
    const wctx = await this.signOuts.issue({
      applications: this.cleanUps(visited),
      ended: authentications.map(({ tenantId, federation }) => ({ tenantId, federation })),
      returnTo: isRegistered && wreply && isSecureUrl(wreply) ? new URL(wreply).href : undefined,
    });
    const login = this.settings.loginUrl + LOGIN_ENDPOINT_PATH;
    redirect(reply, messageUrl(login, { wa: ACTION.signOut, wctx }));
  }

  private cleanUps(visited: readonly VisitedApp[]): SignOut['applications'] {
    const names = new Map<string, string>();
    for (const { app, replyUrl } of visited) {
      const url = logoutUrlOf(app) ?? this.replyUrls(app).find((known) => known === replyUrl);
      if (url && isSecureUrl(url)) {
        names.set(messageUrl(url, { wa: ACTION.signOutCleanup }), app.principal.displayName);
      }
    }
    return [...names].map(([url, name]) => ({ name, url }));
  }

  private replyUrls(app: RegisteredApp): readonly string[] {
    return replyUrlsOf(app, this.settings.directoryUrl);
  }
}
