import { Inject, Injectable, type OnModuleInit } from '@nestjs/common';
import { HttpAdapterHost } from '@nestjs/core';
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import { Clock } from '#domain';
import { OperatorTokens, SETTINGS, type Settings } from '#platform';
import { Keyring } from '#secrets';
import { clientAddressOf, Cookies, hasLapsed } from '#sign-in';
import { DirectoryStore, ExpiringStore } from '#storage';
import type { Caller } from '../../core/callers/caller.js';
import { BrowserSessions } from '../../graph/browser-sessions.js';
import { findAdministrator, type Administrator } from './administrator.js';
import { verdictOnSession, type SessionStart } from './session-policies.js';

/**
 * The session keeps the operator token, encrypted, so that replacing or revoking the token ends the
 * session, and the log names the token's holder.
 */
interface OperatorSession {
  readonly kind: 'operator';
  readonly packedToken: string;
}

interface AdministratorSession {
  readonly kind: 'administrator';
  readonly tenantId: string;
  readonly userId: string;
  readonly stamp: string;
  /** A session of an older release has none, and so meets no policy. */
  readonly start?: SessionStart;
}

type Session = OperatorSession | AdministratorSession;

const TOKEN_PURPOSE = 'console-operator';

const keyOf = (id: string): string => `console:session:${id}`;

/**
 * The session cookie counts only together with the Tenantry-Console header. A page of another origin
 * could send that header only after a CORS preflight, which is never granted for it.
 */
export function isFromConsole({ headers }: FastifyRequest): boolean {
  const site = headers['sec-fetch-site'] ?? 'same-origin';
  return headers['tenantry-console'] !== undefined && site === 'same-origin';
}

function reliesOnSession(request: FastifyRequest): boolean {
  return request.headers.authorization === undefined && isFromConsole(request);
}

@Injectable()
export class ConsoleSessions implements BrowserSessions, OnModuleInit {
  readonly cookies: Cookies;

  constructor(
    @Inject(SETTINGS) private readonly settings: Settings,
    private readonly store: ExpiringStore,
    private readonly directory: DirectoryStore,
    private readonly operatorTokens: OperatorTokens,
    private readonly keyring: Keyring,
    private readonly clock: Clock,
    private readonly http: HttpAdapterHost,
  ) {
    this.cookies = new Cookies('console', settings.directoryUrl);
  }

  /**
   * Turns an operator's session cookie into the Authorization header, so that every route checks
   * only the operator token.
   */
  onModuleInit(): void {
    const server = this.http.httpAdapter.getInstance<FastifyInstance>();
    server.addHook('onRequest', (request, _reply, done) => {
      if (!reliesOnSession(request)) return done();
      this.operator(request).then((operator) => {
        if (operator) request.headers.authorization = `Bearer ${operator.token}`;
        done();
      }, done);
    });
  }

  appliesTo(request: FastifyRequest): boolean {
    return reliesOnSession(request);
  }

  async callerOf(request: FastifyRequest): Promise<Caller | undefined> {
    return (await this.administrator(request))?.caller;
  }

  startForOperator(reply: FastifyReply, token: string): Promise<void> {
    const packedToken = this.keyring.pack(TOKEN_PURPOSE, token);
    return this.start(reply, { kind: 'operator', packedToken });
  }

  startFor(
    reply: FastifyReply,
    { caller, stamp }: Administrator,
    start: SessionStart,
  ): Promise<void> {
    const { tenantId, actor: userId } = caller;
    return this.start(reply, { kind: 'administrator', tenantId, userId, stamp, start });
  }

  async operator(request: FastifyRequest): Promise<{ token: string; actor: string } | undefined> {
    const session = await this.find(request);
    if (session?.kind !== 'operator') return undefined;
    const token = this.keyring.unpack<string>(TOKEN_PURPOSE, session.packedToken);
    const actor = token && (await this.operatorTokens.actorOf(token));
    return token && actor ? { token, actor } : undefined;
  }

  /**
   * Returns the session's administrator with the roles that they have now, not those at sign-in.
   * It returns nothing while the request does not meet the tenant's policies.
   */
  async administrator(request: FastifyRequest): Promise<Administrator | undefined> {
    const session = await this.find(request);
    if (session?.kind !== 'administrator') return undefined;
    const { tenantId, userId, stamp, start = { proofs: [], at: 0 } } = session;
    const found = await findAdministrator(
      this.directory,
      tenantId,
      userId,
      clientAddressOf(request),
    );
    if (found?.stamp !== stamp) return undefined;
    if (hasLapsed(start.proofs, found.user, this.clock.now())) return undefined;
    const { refusal } = await verdictOnSession(this.directory, found, start, this.clock.now());
    return refusal ? undefined : found;
  }

  async find(request: FastifyRequest): Promise<Session | undefined> {
    const id = this.cookies.session(request);
    return id === undefined ? undefined : this.store.get(keyOf(id));
  }

  async end(reply: FastifyReply): Promise<void> {
    await this.forget(reply.request);
    this.cookies.clearSession(reply);
  }

  /** A session always starts under a new id, which prevents session fixation. */
  private async start(reply: FastifyReply, session: Session): Promise<void> {
    await this.forget(reply.request);
    const expiresAt = this.clock.now() + this.settings.sessionLifetime;
    await this.store.set(keyOf(this.cookies.newSession(reply)), session, expiresAt);
  }

  private async forget(request: FastifyRequest): Promise<void> {
    const id = this.cookies.session(request);
    if (id) await this.store.delete(keyOf(id));
  }
}
