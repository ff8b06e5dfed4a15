import { ParameterError, repeatedParameter } from '../errors.js';
import { LIMITS } from '../limits.js';

export const ACTION = {
  signIn: 'wsignin1.0',
  signOut: 'wsignout1.0',
  signOutCleanup: 'wsignoutcleanup1.0',
} as const;

export interface WsFederationParameters {
  readonly wa?: string;
  readonly wtrealm?: string;
  readonly wreply?: string;
  readonly wctx?: string;
  /** The oldest acceptable sign-in, in minutes; 0 prompts again. */
  readonly wfresh?: number;
  /** The way in which the user is to sign in, as a URI. */
  readonly wauth?: string;
  readonly whr?: string;
  /** The name that the user has already typed. Entra ID and AD FS read it too. */
  readonly login_hint?: string;
  readonly wresult?: string;
}

const NAMES = [
  'wa',
  'wtrealm',
  'wreply',
  'wctx',
  'wfresh',
  'wauth',
  'whr',
  'login_hint',
  'wresult',
] as const;
type Name = (typeof NAMES)[number];

const BYTE_LIMITS: Partial<Record<Name, number>> = {
  wctx: LIMITS.wctxBytes,
  wresult: LIMITS.wresultBytes,
};

// A browser's form rewrites these, so they could not come back as they were sent.
export const LOST_IN_A_FORM = /\0|\r(?!\n)|(?<!\r)\n/;

function valuesIn(source: unknown, name: Name): unknown[] {
  if (source instanceof URLSearchParams) return source.getAll(name);
  if (typeof source !== 'object' || source === null || !Object.hasOwn(source, name)) return [];
  return [(source as Record<string, unknown>)[name] ?? []].flat();
}

function readOne(sources: readonly unknown[], name: Name): string | undefined {
  const [value, ...others] = sources.flatMap((source) => valuesIn(source, name));
  if (others.length > 0) throw repeatedParameter(name);
  if (value === undefined) return undefined;
  if (typeof value !== 'string') {
    throw new ParameterError('invalid', name, `The parameter ${name} must be text.`);
  }
  const limit = BYTE_LIMITS[name];
  if (limit && Buffer.byteLength(value) > limit) {
    throw new ParameterError(
      'too-large',
      name,
      `The parameter ${name} is over ${limit >> 10} KiB.`,
    );
  }
  if (name === 'wctx' && LOST_IN_A_FORM.test(value)) {
    const message = 'The parameter wctx holds a NUL or a lone CR or LF, which forms cannot return.';
    throw new ParameterError('invalid', name, message);
  }
  return value === '' && name !== 'wctx' ? undefined : value;
}

function readMinutes(wfresh: string): number {
  if (/^\d{1,10}$/.test(wfresh)) return Number(wfresh);
  throw new ParameterError('invalid', 'wfresh', 'The parameter wfresh must be whole minutes.');
}

/**
 * Reads a message from its query and form, each a `URLSearchParams` or a parsed object, or throws a
 * `ParameterError`. Unknown parameters are ignored, and an empty one other than `wctx` is absent.
 */
export function readParameters(...sources: readonly unknown[]): WsFederationParameters {
  const parameters: { -readonly [N in Name]?: WsFederationParameters[N] } = {};
  for (const name of NAMES) {
    const value = readOne(sources, name);
    if (value === undefined) continue;
    if (name === 'wfresh') parameters.wfresh = readMinutes(value);
    else parameters[name] = value;
  }
  return parameters;
}

/** The endpoint with these parameters added to its own query. */
export function messageUrl(
  endpoint: string,
  parameters: Omit<WsFederationParameters, 'wresult'>,
): string {
  const url = new URL(endpoint);
  for (const [name, value] of Object.entries<string | number | undefined>({ ...parameters })) {
    if (value !== undefined) url.searchParams.set(name, String(value));
  }
  return url.href;
}
