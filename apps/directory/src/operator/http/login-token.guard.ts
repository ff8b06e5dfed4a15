import {
  createParamDecorator,
  Injectable,
  type CanActivate,
  type ExecutionContext,
} from '@nestjs/common';
import type { FastifyRequest } from 'fastify';
import {
  CONSENT_AUDIENCE,
  CONSENT_PATH,
  OWN_CONSENTS_AUDIENCE,
  OWN_CONSENTS_PATH,
  FIRST_SIGN_IN_AUDIENCE,
  FIRST_SIGN_IN_PATH,
  OWN_METHODS_AUDIENCE,
  OWN_METHODS_PATH,
  PASSWORD_CHANGE_AUDIENCE,
  PASSWORD_CHANGE_PATH,
  WITHDRAWAL_AUDIENCE,
  WITHDRAWAL_PATH,
  PASSWORD_RESET_AUDIENCE,
  PASSWORD_RESET_PATH,
} from '#domain';
import { bearerTokenOf } from '#platform';
import { invalidToken, TokenVerifier } from '../../core/callers/token-verifier.js';

/** The user for whom login is calling. */
export interface LoginSubject {
  readonly tenantId: string;
  readonly userId: string;
  /** The user's session stamp, as it was when login checked who they are. */
  readonly sessionStamp: unknown;
}

/** A token is good for one route. A route that is not listed admits none. */
const AUDIENCES = new Map<string | undefined, string>([
  [PASSWORD_CHANGE_PATH, PASSWORD_CHANGE_AUDIENCE],
  [PASSWORD_RESET_PATH, PASSWORD_RESET_AUDIENCE],
  [CONSENT_PATH, CONSENT_AUDIENCE],
  [OWN_CONSENTS_PATH, OWN_CONSENTS_AUDIENCE],
  [WITHDRAWAL_PATH, WITHDRAWAL_AUDIENCE],
  [FIRST_SIGN_IN_PATH, FIRST_SIGN_IN_AUDIENCE],
  [OWN_METHODS_PATH, OWN_METHODS_AUDIENCE],
]);

const subjects = new WeakMap<FastifyRequest, LoginSubject>();

/** Admits a request whose bearer token is signed with login's key. */
@Injectable()
export class LoginTokenGuard implements CanActivate {
  constructor(private readonly tokens: TokenVerifier) {}

  async canActivate(context: ExecutionContext): Promise<boolean> {
    const request = context.switchToHttp().getRequest<FastifyRequest>();
    const { aud, tid, sub, stamp } = await this.tokens.verify(bearerTokenOf(request), 'login');
    const audience = AUDIENCES.get(request.routeOptions.url);
    if (!audience || aud !== audience || typeof tid !== 'string' || !sub) {
      throw invalidToken('Invalid audience.');
    }
    subjects.set(request, { tenantId: tid, userId: sub, sessionStamp: stamp });
    return true;
  }
}

/** Gives a handler the subject of the token that the guard has verified. */
export const TokenSubject = createParamDecorator((_data, context): LoginSubject => {
  const subject = subjects.get(context.switchToHttp().getRequest());
  if (!subject) throw new Error('The route does not have LoginTokenGuard.');
  return subject;
});
