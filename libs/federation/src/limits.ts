export const LIMITS = {
  wresultBytes: 256 * 1024,
  metadataBytes: 1024 * 1024,
  wctxBytes: 8 * 1024,
  /** A SAML request, or any message of the redirect binding, once it is unpacked. */
  samlRequestBytes: 64 * 1024,
  xmlDepth: 64,
  xmlAttributesPerElement: 32,
  /** Tags and attributes. Checking a signature costs time in these, before the sender is known. */
  tokenMarkup: 6_000,
  samlRequestMarkup: 300,
  metadataMarkup: 20_000,
} as const;

/** How far apart two parties' clocks may be. Issued tokens are backdated by as much. */
export const CLOCK_SKEW_MS = 5 * 60_000;
