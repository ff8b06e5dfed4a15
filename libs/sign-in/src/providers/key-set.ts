import type { JWK } from 'jose';

export const MOST_PUBLISHED_KEYS = 100;

/** The properties of a JSON document that another party has published. */
export type Properties = Readonly<Record<string, unknown>>;

export function propertiesOf(value: unknown): Properties {
  return typeof value === 'object' && value !== null ? (value as Properties) : {};
}

export function isText(value: unknown, longest: number): value is string {
  return typeof value === 'string' && value.length <= longest;
}

export function discoveryUrlOf(issuer: string): string {
  return `${issuer.replace(/\/$/, '')}/.well-known/openid-configuration`;
}

/** The lengths admit 8,192 bits, and keep the issuer from making a signature costly to check. */
export function asSigningKey({ kty, use = 'sig', kid: id, n, e, crv, x, y }: Properties): JWK[] {
  if (use !== 'sig') return [];
  const kid = isText(id, 256) ? id : undefined;
  if (kty === 'RSA' && isText(n, 1368) && isText(e, 8)) return [{ kty, kid, n, e }];
  const isCurve = kty === 'EC' && isText(crv, 5) && isText(x, 88) && isText(y, 88);
  return isCurve ? [{ kty, kid, crv, x, y }] : [];
}
