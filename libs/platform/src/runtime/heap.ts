import { setFlagsFromString } from 'node:v8';

/**
 * With memory to spare, V8 lets the heap reach four times its live data before it collects in
 * full, so a busy server's memory would climb for many minutes.
 */
export function limitHeapGrowth(): void {
  // Requests that wait for a signature together can look long-lived, and V8 would then put every
  // later request's objects straight into the old generation.
  setFlagsFromString('--no-allocation-site-pretenuring');
  if (process.execArgv.some((flag) => /^--heap[-_]growing[-_]percent/.test(flag))) return;
  setFlagsFromString('--heap-growing-percent=50');
}
