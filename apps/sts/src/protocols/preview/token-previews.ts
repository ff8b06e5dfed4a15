import { Inject, Injectable } from '@nestjs/common';
import { Clock, isBuiltIn, live, realmOf, type User } from '#domain';
import { SETTINGS, type Settings } from '#platform';
import type { TokenPreviewResponse } from '#schema';
import {
  DISABLED,
  isStepUp,
  ProjectionReader,
  SAME_SIGN_IN_MS,
  SignInError,
  type PreviewRequest,
  type Snapshot,
} from '#sign-in';
import { Applications } from '../../applications/applications.js';
import {
  requiresEncryption,
  requiresSignedRequests,
  type RegisteredApp,
} from '../../applications/registered-app.js';
import { assumedSignInOf, withBothFactors } from '../../sign-in/assumed-sign-in.js';
import { GrantPipeline, type GrantOutcome } from '../../sign-in/grant-pipeline.js';
import { PrincipalKeys } from '../../sign-in/principal-keys.js';
import { readScope } from '../../token/scopes.js';
import { encryptionCertificateOf } from '../saml/addressing.js';
import { PREVIEW_SCOPES, shownClaimsOf } from './shown-claims.js';

const KEYS = { saml: 'own', wsFed: 'own-if-preferred', oidc: undefined } as const;
const OCCASION = { origin: { channel: 'browser' }, everyTimeMs: SAME_SIGN_IN_MS } as const;

function refused(message: string, code: string | null = null): TokenPreviewResponse {
  return { refusal: { code, message }, notes: [], claims: [] };
}

/** Says what a user's token would hold. It records no sign-in, and signs nothing. */
@Injectable()
export class TokenPreviews {
  constructor(
    @Inject(SETTINGS) private readonly settings: Settings,
    private readonly projections: ProjectionReader,
    private readonly applications: Applications,
    private readonly pipeline: GrantPipeline,
    private readonly keys: PrincipalKeys,
    private readonly clock: Clock,
  ) {}

  async of(request: PreviewRequest): Promise<TokenPreviewResponse> {
    try {
      return await this.preview(request);
    } catch (error) {
      if (error instanceof SignInError) return refused(error.message, error.refusal.code);
      throw error;
    }
  }

  private async preview(request: PreviewRequest): Promise<TokenPreviewResponse> {
    const { tenantId, appId, userId, protocol } = request;
    const snapshot = await this.projections.snapshot();
    const tenant = await snapshot.tenant(tenantId);
    if (!tenant) return refused('SYNC has not provisioned the tenant yet.');
    const realm = realmOf(appId, tenantId);
    const found = await this.applications.resolve(snapshot, tenant, realm, KEYS[protocol]);
    if (!found.app) return refused(found.message);
    const { app } = found;
    // The console's token holds values that stand for its user's session.
    if (isBuiltIn(app.principal)) return refused('A built-in principal has no preview.');
    if (protocol !== 'saml' && requiresSignedRequests(app)) {
      return refused('The application takes only signed SAML requests.', 'AADSTS76020');
    }
    if (protocol === 'wsFed' && requiresEncryption(app)) {
      return refused('The application takes only encrypted SAML assertions.', 'AADSTS50003');
    }
    const prefersOwn = protocol === 'wsFed' && app.principal.preferredTokenSigningKeyThumbprint;
    if (protocol === 'saml' || prefersOwn) this.keys.require(app);
    if (protocol === 'saml') encryptionCertificateOf(app, this.clock.now());
    const user = live(await tenant.object(userId), 'user');
    if (!user) return refused('SYNC has not provisioned the user yet.');
    if (!user.accountEnabled) return refused(DISABLED.message, DISABLED.code);

    const { outcome, notes } = await this.decide(snapshot, app, user, protocol === 'oidc');
    if (outcome.kind === 'deny') return refused(outcome.message, outcome.code);
    if (outcome.kind === 'need') {
      const refusal = 'refusal' in outcome ? outcome.refusal : undefined;
      return refused(
        refusal?.message ?? `The user would be stopped for ${outcome.need}.`,
        refusal?.code,
      );
    }
    const claims = shownClaimsOf(protocol, outcome.identity, app, this.settings);
    return { refusal: null, notes, claims };
  }

  /** What the user can do for themselves is taken as done, and noted. */
  private async decide(
    snapshot: Snapshot,
    app: RegisteredApp,
    user: User,
    isOAuth: boolean,
  ): Promise<{ outcome: GrantOutcome; notes: string[] }> {
    const notes: string[] = [];
    let signIn = await assumedSignInOf(app.tenant, user, this.clock.now());
    let asked = isOAuth ? readScope(PREVIEW_SCOPES.join(' ')) : undefined;
    const run = (): Promise<GrantOutcome> =>
      this.pipeline.run(snapshot, app, signIn, asked, OCCASION);
    let outcome = await run();
    if (outcome.kind === 'need' && isStepUp(outcome.need)) {
      notes.push('A policy would first ask the user for a second factor.');
      signIn = withBothFactors(signIn);
      outcome = await run();
    }
    if (outcome.kind === 'need' && outcome.need === 'consent') {
      notes.push('The user would first be asked to consent.');
      asked = undefined;
      outcome = await run();
    }
    return { outcome, notes };
  }
}
