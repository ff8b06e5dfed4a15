import { setTimeout as sleep } from 'node:timers/promises';
import { Inject, Injectable } from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { isSecureUrl } from '#federation';
import { SETTINGS, type Settings } from '#platform';
import {
  MOST_PARTICIPANTS,
  ProjectionReader,
  Sessions,
  type PastSession,
  type SignOutNotice,
  type Snapshot,
} from '#sign-in';
import { appSignedFor, LONGEST_REALM, parseRealm } from '../applications/realm.js';
import {
  findApp,
  logoutUrlOf,
  replyUrlsOf,
  type RegisteredApp,
} from '../applications/registered-app.js';
import { checkAddress } from '../applications/return-address.js';
import { Identities } from '../claims/identity.js';
import { LoginHop } from './login-hop.js';
import { Protocols, type EndedParticipation } from './protocol.js';

/** A request to sign out, once its protocol has read it. */
export interface SignOutRequest {
  /** A tenant's id or domain. Absent if the signed-in user's tenant decides. */
  readonly tenant?: string;
  readonly application?: string;
  /** Where to go afterwards. It is ignored unless it is registered. */
  readonly returnAddress?: string;
  /** A protocol with rules of its own on that address gives it here, once it has checked it. */
  readonly returnAddressFor?: (apps: readonly RegisteredApp[]) => string | undefined;
  /** The participant that asked, if it gets an answer in place of a notice. */
  readonly isSender?: (ended: EndedParticipation) => boolean;
  readonly beganAtProvider?: boolean;
}

/** The browser goes on after this long, while slower applications are still being told. */
const NOTICES_WAIT_MS = 2_000;

async function askingApp(
  snapshot: Snapshot,
  realm: string | undefined,
  tenantName: string | undefined,
): Promise<RegisteredApp | undefined> {
  if (!realm || realm.length > LONGEST_REALM) return undefined;
  const name = parseRealm(realm).tenantId ?? tenantName;
  const tenant = name === undefined ? undefined : await snapshot.tenant(name);
  const app = tenant && (await appSignedFor(snapshot, tenant, realm, 'own-if-preferred'));
  return app?.principal.accountEnabled ? app : undefined;
}

/** Signs a browser out of every protocol's applications. It works however stale the projections are. */
@Injectable()
export class SignOutPipeline {
  constructor(
    @Inject(SETTINGS) private readonly settings: Settings,
    private readonly projections: ProjectionReader,
    private readonly sessions: Sessions,
    private readonly protocols: Protocols,
    private readonly login: LoginHop,
    private readonly identities: Identities,
  ) {}

  async begin(reply: FastifyReply, request: SignOutRequest): Promise<void> {
    // The cookie stays, so that a sign-out which is cut short finds its participants again.
    const reference = this.login.sessionOf(reply.request);
    const sessions = reference ? await this.sessions.endAllIn(reference) : [];
    const snapshot = await this.projections.snapshot();
    const participants = await this.participantsOf(snapshot, sessions);
    const tenant = request.tenant ?? reference?.tenantId;
    const asking = await askingApp(snapshot, request.application, tenant);
    await this.notifyServers(snapshot, participants);
    await this.login.sendToSignOut(reply, {
      sessions,
      notices: await this.noticesTo(participants.filter((ended) => !request.isSender?.(ended))),
      returnTo: this.returnAddressOf(
        request,
        [asking ?? [], participants.map(({ app }) => app)].flat(),
      ),
      beganAtProvider: request.beganAtProvider,
    });
  }

  /** For sessions that were ended from another browser, which can tell no application itself. */
  async tellServersOf(sessions: readonly PastSession[]): Promise<void> {
    const snapshot = await this.projections.snapshot();
    await this.notifyServers(snapshot, await this.participantsOf(snapshot, sessions));
  }

  /** The applications that this browser's sessions have given tokens to. It ends nothing. */
  async participantsIn(request: FastifyRequest): Promise<EndedParticipation[]> {
    const reference = this.login.sessionOf(request);
    const sessions = reference ? await this.sessions.allIn(reference) : [];
    return this.participantsOf(await this.projections.snapshot(), sessions);
  }

  private async noticesTo(participants: readonly EndedParticipation[]): Promise<SignOutNotice[]> {
    const notices: SignOutNotice[] = [];
    for (const ended of participants) {
      const notice = await this.protocols.named(ended.participant.protocol).signOutNoticeOf(ended);
      const applicationName = ended.app.principal.displayName;
      if (notice) notices.push({ sid: ended.sid, applicationName, ...notice });
    }
    return notices;
  }

  private returnAddressOf(
    request: SignOutRequest,
    apps: readonly RegisteredApp[],
  ): string | undefined {
    if (request.returnAddressFor) return request.returnAddressFor(apps);
    const { directoryUrl } = this.settings;
    const registered = apps.flatMap((app) => [...replyUrlsOf(app, directoryUrl), logoutUrlOf(app)]);
    const address = checkAddress(request.returnAddress, registered);
    return address && isSecureUrl(address) ? new URL(address).href : undefined;
  }

  private async notifyServers(
    snapshot: Snapshot,
    participants: EndedParticipation[],
  ): Promise<void> {
    const notices = participants.flatMap(
      (ended) =>
        this.protocols.named(ended.participant.protocol).notifyOfSignOut?.(ended, snapshot) ?? [],
    );
    if (notices.length === 0) return;
    await Promise.race([Promise.all(notices), sleep(NOTICES_WAIT_MS, undefined, { ref: false })]);
  }

  /** Leaves out the applications that have been deleted since. */
  private async participantsOf(
    snapshot: Snapshot,
    sessions: readonly PastSession[],
  ): Promise<EndedParticipation[]> {
    const known: EndedParticipation[] = [];
    for (const session of sessions) {
      const tenant = await snapshot.tenantById(session.tenantId);
      if (!tenant) continue;
      for (const participant of await this.sessions.participantsOf(session)) {
        const app = await findApp(snapshot, tenant, participant.appId);
        const pairwiseId = this.identities.pairwiseIdOf(
          tenant.id,
          participant.appId,
          session.userId,
        );
        if (app) known.push({ sid: session.sid, app, participant, pairwiseId });
        if (known.length === MOST_PARTICIPANTS) return known;
      }
    }
    return known;
  }
}
