import { v1IssuerOf } from '#domain';
import type { Settings } from '#platform';
import type { TokenPreviewResponse } from '#schema';
import type { PreviewRequest } from '#sign-in';
import { jwtIssuerOf } from '../../applications/endpoints.js';
import type { RegisteredApp } from '../../applications/registered-app.js';
import type { Identity } from '../../claims/identity.js';
import { userClaimsOf } from '../../claims/jwt-claims.js';
import { samlContentOf } from '../../claims/saml-claims.js';
import { audiencesOf } from '../saml/addressing.js';
import { nameIdIn } from '../saml/name-ids.js';

export const PREVIEW_SCOPES = ['openid', 'profile', 'email'] as const;

type Render = (identity: Identity, app: RegisteredApp, settings: Settings) => object;

const RENDERERS: Record<PreviewRequest['protocol'], Render> = {
  saml(identity, app, { stsUrl, directoryUrl }) {
    const { issuer, claims } = samlContentOf(
      identity,
      directoryUrl,
      v1IssuerOf(stsUrl, identity.tenantId),
    );
    const { nameId, nameIdFormat } = nameIdIn(undefined, identity);
    const { audience } = audiencesOf(undefined, app);
    return {
      Issuer: issuer,
      Audience: audience,
      NameID: nameId,
      'NameID format': nameIdFormat,
      ...claims,
    };
  },
  wsFed(identity, _app, { directoryUrl }) {
    const { issuer, nameId, nameIdFormat, claims } = samlContentOf(identity, directoryUrl);
    return { Issuer: issuer, NameID: nameId, 'NameID format': nameIdFormat, ...claims };
  },
  oidc: (identity, _app, { stsUrl, directoryUrl }) => ({
    iss: jwtIssuerOf(stsUrl, identity.tenantId, 2),
    aud: identity.appId,
    tid: identity.tenantId,
    ...userClaimsOf(identity, {
      kind: 'idToken',
      version: 2,
      signInScopes: PREVIEW_SCOPES,
      ipAddress: undefined,
      directoryUrl,
      loginHint: () => '(an opaque value)',
    }),
  }),
};

function textOf(value: unknown): string {
  return typeof value === 'string' ? value : JSON.stringify(value);
}

/** Only names and values leave the STS: no document that could be signed, and nothing sealed. */
export function shownClaimsOf(
  protocol: PreviewRequest['protocol'],
  ...given: Parameters<Render>
): TokenPreviewResponse['claims'] {
  return Object.entries(RENDERERS[protocol](...given))
    .map(([name, value]) => ({ name, values: [value ?? []].flat().map(textOf) }))
    .filter(({ values }) => values.length > 0);
}
