import { isIP } from 'node:net';
import { FairLimiter } from '#limiter';
import { cannotCall, OutboundError } from './errors.js';
import { exchange, type OutboundRequest, type OutboundResponse } from './exchange.js';
import { resolveByDns, SystemResolver } from './names.js';
import { hostOf, OutboundRules } from './rules.js';

export interface OutboundOptions {
  /** Host names, addresses and CIDR ranges that may be called though private or plain http. */
  readonly allowed?: readonly string[];
  /** Name servers to ask instead of the system's. */
  readonly dnsServers?: readonly string[];
  /** Certificate authorities in PEM, trusted instead of Node's. */
  readonly ca?: string;
  readonly limits?: typeof CALL_LIMITS;
}

export const CALL_LIMITS = { running: 128, runningPerKey: 16, waiting: 1_024 };
const DEFAULT_TIMEOUT_MS = 10_000;

/** The only way to call a URL that a tenant gave. */
export class Outbound {
  private readonly rules: OutboundRules;
  private readonly systemResolver = new SystemResolver();
  private readonly calls: FairLimiter<[tenantId: string]>;

  constructor(private readonly options: OutboundOptions = {}) {
    this.rules = new OutboundRules(options.allowed ?? []);
    this.calls = new FairLimiter({
      ...(options.limits ?? CALL_LIMITS),
      refusal: () => new OutboundError('busy', 'Too many calls to other servers are waiting.'),
    });
  }

  /** Resolves with whatever the server answers, or throws an `OutboundError`. */
  async request(
    tenantId: string,
    address: string,
    request: OutboundRequest = {},
  ): Promise<OutboundResponse> {
    const url = this.rules.readUrl(address);
    const { timeoutMs = DEFAULT_TIMEOUT_MS } = request;
    const deadline = new AbortController();
    let timer: NodeJS.Timeout | undefined;
    let breakOff = (): void => undefined;
    const timeout = new Promise<never>((_, reject) => {
      breakOff = (): void => {
        reject(cannotCall(url, 'unreachable', 'the call was broken off'));
        deadline.abort();
      };
      timer = setTimeout(() => {
        reject(cannotCall(url, 'timeout', `there was no whole answer within ${timeoutMs} ms`));
        deadline.abort();
      }, timeoutMs);
    });
    if (request.signal?.aborted) breakOff();
    request.signal?.addEventListener('abort', breakOff);
    try {
      const call = this.calls.run([tenantId], () => this.call(url, request, deadline.signal));
      return await Promise.race([call, timeout]);
    } catch (error) {
      if (error instanceof OutboundError) throw error;
      // Node's own message may quote a header or a private address.
      const { code = 'no cause is known' } = error as NodeJS.ErrnoException;
      throw cannotCall(url, 'unreachable', `the request failed (${code})`);
    } finally {
      clearTimeout(timer);
      request.signal?.removeEventListener('abort', breakOff);
    }
  }

  private async call(
    url: URL,
    request: OutboundRequest,
    signal: AbortSignal,
  ): Promise<OutboundResponse> {
    signal.throwIfAborted();
    const [first, ...others] = await this.addressesOf(url, signal);
    signal.throwIfAborted();
    if (!first) throw cannotCall(url, 'unreachable', 'its name did not resolve');
    const addresses = [first, ...others] as const;
    this.rules.checkAddresses(url, addresses);
    return exchange({ url, addresses, ca: this.options.ca }, request, signal);
  }

  private async addressesOf(url: URL, signal: AbortSignal): Promise<string[]> {
    const host = hostOf(url);
    if (isIP(host)) return [host];
    if (this.rules.listsNameOf(url)) return this.systemResolver.resolve(host);
    return resolveByDns(host, signal, this.options.dnsServers);
  }
}
