import { Inject, Injectable } from '@nestjs/common';
import type { FastifyRequest } from 'fastify';
import { Counter, Registry } from 'prom-client';
import { Clock, POLICY_RESULTS, type AppliedPolicy } from '#domain';
import { TokenError } from '#federation';
import { Logger, SETTINGS, type Settings } from '#platform';
import { StoreUnavailableError, type SignInRecord } from '#storage';
import { clientAddressOf } from '../browser/client-address.js';
import { refusalFor, type Refusal } from '../errors/sign-in-error.js';
import type { KeptProof } from '../sessions/proofs.js';
import { ActivityBuffer } from './activity-buffer.js';
import { isInteractive } from './interaction.js';
import { RecordBuffer } from './record-buffer.js';

type Protocol = SignInRecord['protocol'];

/**
 * A sign-in attempt, which is filled in as its request is understood. It reaches the log, so it takes
 * only ids from the projections, or text that has been checked to be a GUID.
 */
export interface Attempt {
  readonly protocol: Protocol;
  readonly traceId: string;
  readonly ipAddress: string | undefined;
  tenantId?: string;
  userId?: string;
  appId?: string;
  proofs?: readonly Pick<KeptProof, 'method'>[];
  policies?: readonly AppliedPolicy[];
}

const MOST_RECORDED_POLICIES = 20;

function weightiestOf(policies: readonly AppliedPolicy[]): AppliedPolicy[] {
  const rank = ({ result }: AppliedPolicy): number => POLICY_RESULTS.indexOf(result);
  return policies.toSorted((a, b) => rank(a) - rank(b)).slice(0, MOST_RECORDED_POLICIES);
}

const ISSUING: readonly Protocol[] = [
  'wsfed',
  'saml',
  'oidc',
  'client_credentials',
  'jwt_bearer',
  'authorization_code',
  'refresh_token',
  'device_code',
  'password_grant',
  'on_behalf_of',
];

/** Tells the metrics, the server's log and the tenant's sign-in log how each attempt ended. */
@Injectable()
export class SignInRecorder {
  private readonly attempts = new WeakMap<FastifyRequest, Attempt>();
  private readonly issued: Counter<'protocol'>;
  private readonly failures: Counter<'code'>;

  constructor(
    @Inject(SETTINGS) private readonly settings: Settings,
    private readonly buffer: RecordBuffer,
    private readonly activity: ActivityBuffer,
    private readonly logger: Logger,
    private readonly clock: Clock,
    registry: Registry,
  ) {
    this.issued = new Counter({
      name: 'tenantry_tokens_issued_total',
      help: 'Tokens issued to applications.',
      labelNames: ['protocol'],
      registers: [registry],
    });
    for (const protocol of ISSUING) this.issued.inc({ protocol }, 0);
    this.failures = new Counter({
      name: 'tenantry_sign_in_failures_total',
      help: 'Refused sign-ins and token requests.',
      labelNames: ['code'],
      registers: [registry],
    });
  }

  begin(request: FastifyRequest, protocol: Protocol): Attempt {
    const attempt = { protocol, traceId: request.id, ipAddress: clientAddressOf(request) };
    this.attempts.set(request, attempt);
    return attempt;
  }

  succeed(attempt: Attempt): void {
    if (ISSUING.includes(attempt.protocol)) this.issued.inc({ protocol: attempt.protocol });
    this.keep(attempt, undefined);
  }

  /** Records the request as failed, and returns what to tell the caller. */
  refuse(request: FastifyRequest, error: unknown): Refusal {
    const refusal = refusalFor(error);
    const { code, status } = refusal;
    const attempt = this.attempts.get(request);
    const { tenantId, userId, appId } = attempt ?? {};
    const fields = { correlationId: request.id, code, tenantId, userId, appId };
    if (status === 500 || error instanceof StoreUnavailableError) {
      this.logger[status === 500 ? 'error' : 'warn']({ ...fields, err: error }, 'sign-in failed');
    } else if (status === 503) {
      this.logger.warn({ ...fields, cause: refusal.message }, 'sign-in failed');
    } else {
      const reason = error instanceof TokenError ? error.reason : undefined;
      this.logger.info({ ...fields, reason }, 'sign-in refused');
    }
    this.failures.inc({ code });
    if (attempt) this.keep(attempt, code);
    return refusal;
  }

  private keep(attempt: Attempt, code: string | undefined): void {
    const { protocol, traceId, tenantId, userId, appId, ipAddress, proofs, policies } = attempt;
    const retention = this.settings.signInRetention;
    if (!tenantId) return;
    const at = this.clock.now();
    if (userId) {
      const kind = isInteractive(protocol) ? 'interactive' : 'nonInteractive';
      this.activity.add({ tenantId, userId, kind, at, traceId });
      if (!code) this.activity.add({ tenantId, userId, kind: 'successful', at, traceId });
    }
    if (retention === 0) return;
    this.buffer.add({
      id: traceId,
      tenantId,
      at,
      protocol,
      outcome: code ? 'failure' : 'success',
      traceId,
      expiresAt: at + retention,
      ...(code && { code }),
      ...(userId && { userId }),
      ...(appId && { appId }),
      ...(ipAddress && { ipAddress }),
      ...(proofs && { methods: [...new Set(proofs.map(({ method }) => method))] }),
      ...(policies?.length && { policies: weightiestOf(policies) }),
    });
  }
}
