import { Injectable, type CanActivate, type ExecutionContext } from '@nestjs/common';
import { OperatorTokens } from './operator-tokens.js';

/**
 * Admits the operator. Nest runs a guard only after Fastify has read the body, so the server makes
 * the same check earlier too, on each route that declares the access `operator`.
 */
@Injectable()
export class OperatorGuard implements CanActivate {
  constructor(private readonly tokens: OperatorTokens) {}

  async canActivate(context: ExecutionContext): Promise<boolean> {
    await this.tokens.requireOperator(context.switchToHttp().getRequest());
    return true;
  }
}
