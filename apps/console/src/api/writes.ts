import type { LogStatusResponse } from '#schema';
import { exchange, request, type Method } from './client.js';

/** A running worker applies a change well within this time, unless the change is delayed. */
export const WAIT_FOR_SYNC = { prefer: 'wait=2' };

export type Send = <Result = unknown>(
  method: Method,
  path: string,
  body?: object,
) => Promise<Result>;

/**
 * `unchanged` means that there was nothing to send, and `pending` that something is stored which
 * SYNC has not applied to sign-in.
 */
export type Progress = 'unchanged' | 'pending' | 'live';

/** Sends the requests of one action, and notes how far they have taken effect. */
export class Writes {
  private readonly noted = new Set<Progress>();

  constructor(private readonly tenant: string | undefined) {}

  get progress(): Progress {
    if (this.noted.has('pending')) return 'pending';
    return this.noted.has('unchanged') && !this.noted.has('live') ? 'unchanged' : 'live';
  }

  /** A body with nothing in it is an edit that changes nothing, and is not sent. */
  readonly send: Send = async <Result>(method: Method, path: string, body?: object) => {
    const { tenant } = this;
    if (method === 'GET') return request<Result>(method, path, { tenant });
    if (!(body instanceof Blob) && JSON.stringify(body) === '{}') {
      this.noted.add('unchanged');
      return undefined as Result;
    }
    const answer = await exchange<Result>(method, path, { tenant, body, headers: WAIT_FOR_SYNC });
    const isPending =
      answer.headers.get('tenantry-sync') === 'pending' || (await this.isStillWaiting(path));
    this.noted.add(isPending ? 'pending' : 'live');
    return answer.result;
  };

  /**
   * A write that repeats an earlier one stores nothing, so the server calls it applied even while
   * the earlier one waits. Only changes to applications and service principals are delayed.
   */
  private async isStillWaiting(path: string): Promise<boolean> {
    const id = /^(?:applications|servicePrincipals)\/([^/]+)/.exec(path)?.[1];
    if (!id) return false;
    // The write has happened, and a read that fails must not hide that.
    return request<LogStatusResponse>('GET', 'tenantry/sync', { tenant: this.tenant }).then(
      ({ waiting }) => waiting.some(({ objectId }) => objectId === id),
      () => false,
    );
  }
}
