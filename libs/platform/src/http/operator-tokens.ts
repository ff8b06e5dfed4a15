import type { FastifyRequest } from 'fastify';
import { live, nameInOperatorToken, OPERATOR, operatorNamed, SYSTEM_LOG } from '#domain';
import { hashSecret, matchesSecretHash } from '#secrets';
import type { DirectoryStore } from '#storage';
import { unauthenticated } from './api-error.js';

/** Returns the request's bearer token, and refuses a request that has none. */
export function bearerTokenOf(request: FastifyRequest): string {
  const token = /^Bearer +(\S+)$/i.exec(request.headers.authorization ?? '')?.[1];
  if (!token) throw unauthenticated('Access token is empty.');
  return token;
}

export class OperatorTokens {
  private readonly operatorHash: string;
  private readonly metricsHash: string | undefined;
  private readonly admitted = new WeakMap<FastifyRequest, string>();

  /** Named tokens are in the system log, so a process that cannot read it accepts none. */
  constructor(
    operatorToken: string,
    metricsToken: string | undefined,
    private readonly directory: DirectoryStore | undefined,
  ) {
    this.operatorHash = hashSecret(operatorToken);
    this.metricsHash = metricsToken && hashSecret(metricsToken);
  }

  /**
   * Returns the actor that events name the token's holder by, if it is an operator's. A named token
   * is read anew each time, so its revocation counts at once in every process.
   */
  async actorOf(token: string): Promise<string | undefined> {
    if (matchesSecretHash(token, this.operatorHash)) return OPERATOR;
    const name = nameInOperatorToken(token);
    if (!name || !this.directory) return undefined;
    const [stored] = await this.directory.objects(SYSTEM_LOG, [operatorNamed(name)]);
    const named = live(stored, 'operatorToken');
    return named?.secretHash && matchesSecretHash(token, named.secretHash) ? named.id : undefined;
  }

  /** Returns the operator who made the request, and refuses anyone else's. */
  async requireOperator(request: FastifyRequest): Promise<string> {
    const actor = this.admitted.get(request) ?? (await this.actorOf(bearerTokenOf(request)));
    if (!actor) throw unauthenticated('This route needs the operator token.');
    this.admitted.set(request, actor);
    return actor;
  }

  async require(access: 'operator' | 'metrics', request: FastifyRequest): Promise<void> {
    if (access === 'operator') return void (await this.requireOperator(request));
    const token = bearerTokenOf(request);
    if (this.metricsHash && matchesSecretHash(token, this.metricsHash)) return;
    if (await this.actorOf(token)) return;
    throw unauthenticated('This route needs the operator token or the metrics token.');
  }
}
