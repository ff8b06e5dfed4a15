export const LIMITS = {
  wresultBytes: 256 * 1024,
  metadataBytes: 1024 * 1024,
  wctxBytes: 8 * 1024,
  xmlDepth: 64,
  xmlAttributesPerElement: 32,
  /** Checking a signature costs more than linear time in this, before the sender is known. */
  tokenTags: 6_000,
  metadataTags: 20_000,
} as const;

/** How far apart two parties' clocks may be. Issued tokens are backdated by as much. */
export const CLOCK_SKEW_MS = 5 * 60_000;
