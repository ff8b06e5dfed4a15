import { invalid, OverloadedError } from '#domain';
import { OutboundError, type Outbound, type OutboundResponse } from '#outbound';
import { generateSecret } from '#secrets';

const TIMEOUT_MS = 10_000;
const MOST_BYTES = 16_384;

/** It never quotes the answer, or a subscriber could read any server that Tenantry can reach. */
function faultOf({ status, headers, body }: OutboundResponse, token: string): string | undefined {
  if (status >= 300 && status < 400) return `It answered ${status}, and no redirect is followed.`;
  if (status !== 200) return `It must answer 200, and answered ${status}.`;
  if (!/^text\/plain\s*(;|$)/i.test(headers['content-type'] ?? '')) {
    return 'It must answer with the Content-Type text/plain.';
  }
  const isEcho = body.toString().trim() === token;
  return isEcho ? undefined : 'It must answer with the decoded validationToken, and nothing else.';
}

/** Refuses a URL unless its server shows that it wants notifications, by repeating a token. */
export async function shakeHands(
  outbound: Outbound,
  tenantId: string,
  property: string,
  address: string,
): Promise<void> {
  // As Graph's does, the token holds characters that must be decoded.
  const token = `Validation: ${generateSecret()}`;
  const url = new URL(address);
  url.search += `${url.search && '&'}validationToken=${encodeURIComponent(token)}`;
  const fault = await outbound
    .request(tenantId, url.href, {
      method: 'POST',
      headers: { 'content-type': 'text/plain; charset=utf-8' },
      timeoutMs: TIMEOUT_MS,
      mostBytes: MOST_BYTES,
    })
    .then(
      (response) => faultOf(response, token),
      (error: unknown) => {
        if (!(error instanceof OutboundError)) throw error;
        if (error.reason === 'busy') throw new OverloadedError(error.message);
        return error.message;
      },
    );
  if (fault) throw invalid(`Subscription validation request failed for the ${property}. ${fault}`);
}
