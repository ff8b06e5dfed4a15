/** How a tenant's sign-in pages look. */
export interface Branding {
  /** It is `#rrggbb`, in lower case. */
  readonly backgroundColor?: string;
  readonly signInPageText?: string;
  /** The `digest` of the tenant's logo, which is the `Image` at `logoIdOf(tenantId)`. */
  readonly logoDigest?: string;
}

export const LOGO_PATH = '/login/logo';

/** Where login serves a tenant's logo. A new logo has a new path, so browsers may keep each one. */
export function logoPathOf(tenantId: string, digest: string): string {
  return `${LOGO_PATH}/${tenantId}/${digest}`;
}

/** Reads `#rgb` or `#rrggbb`, in either case and with or without the `#`. */
export function parseColour(text: string): string | undefined {
  const digits = /^#?([\da-f]{3}|[\da-f]{6})$/.exec(text.trim().toLowerCase())?.[1];
  return digits && `#${digits.length === 3 ? digits.replace(/./g, '$&$&') : digits}`;
}
