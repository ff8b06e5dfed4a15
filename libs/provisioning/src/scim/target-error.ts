/** `failed` concerns one object, `unavailable` may pass, and `quarantine` needs an administrator. */
export type Severity = 'failed' | 'unavailable' | 'quarantine';

export interface TargetFault {
  readonly severity: Severity;
  readonly code: string;
  readonly status?: number;
  readonly scimType?: string;
  /** The target's own words, without the token. They may name a person, and the message never does. */
  readonly detail?: string;
  readonly retryAfter?: string;
}

export class TargetError extends Error {
  override readonly name = 'TargetError';

  constructor(
    message: string,
    readonly fault: TargetFault,
  ) {
    super(message);
  }

  /** For whoever may read the directory's people. */
  get inFull(): string {
    return this.fault.detail ? `${this.message} It said: ${this.fault.detail}` : this.message;
  }
}

export function objectFailure(code: string, message: string): TargetError {
  return new TargetError(message, { severity: 'failed', code });
}

/** A refused search shows that nothing can succeed, while a refused write may concern one object. */
export function judgeStatus(status: number, isSearch: boolean): [Severity, string, string] {
  if (status === 401 || (status === 403 && isSearch)) {
    return ['quarantine', 'InvalidCredentials', "Check the job's token."];
  }
  if (status < 400) {
    return ['quarantine', 'Redirected', 'No redirect is followed, so correct the BaseAddress.'];
  }
  if (status === 404 && isSearch)
    return ['quarantine', 'EndpointNotFound', 'Check the BaseAddress.'];
  if (status === 408 || status === 429 || status >= 500)
    return ['unavailable', 'TargetUnavailable', ''];
  return ['failed', status === 409 ? 'Conflict' : 'Refused', ''];
}
