import http, { type IncomingMessage } from 'node:http';
import https from 'node:https';
import { MetadataError, quote } from '../errors.js';
import { LIMITS } from '../limits.js';
import { isSecureUrl } from '../secure-url.js';
import { metadataTooLarge, readMetadata, type Metadata } from './read-metadata.js';

export interface FetchMetadataOptions {
  /** For the whole exchange. Default: 10 seconds. */
  readonly timeoutMs?: number;
  /** Certificate authorities in PEM, trusted instead of the system's. */
  readonly ca?: string | Buffer;
}

function get(url: URL, options: https.RequestOptions): Promise<IncomingMessage> {
  return new Promise((resolve, reject) => {
    (url.protocol === 'https:' ? https : http).get(url, options, resolve).on('error', reject);
  });
}

async function readBody(url: string, response: IncomingMessage): Promise<Buffer> {
  const { statusCode, headers } = response;
  if (statusCode !== 200) {
    response.destroy();
    const hint = headers.location ? ` It redirects to ${quote(headers.location)}.` : '';
    throw new MetadataError('unreachable', `${quote(url)} answered HTTP ${statusCode}.${hint}`);
  }
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of response as AsyncIterable<Buffer>) {
    size += chunk.length;
    if (size > LIMITS.metadataBytes) throw metadataTooLarge();
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

/** Throws a `MetadataError`. Redirects are not followed. A server uses `libs/outbound` instead. */
export async function downloadMetadata(
  url: string,
  { timeoutMs = 10_000, ca }: FetchMetadataOptions = {},
): Promise<Buffer> {
  if (!isSecureUrl(url)) {
    throw new MetadataError('url', `${quote(url)} must be an https URL, or http on loopback.`);
  }
  const signal = AbortSignal.timeout(timeoutMs);
  // A copy from a proxy's cache could hide a new key.
  const headers = { 'cache-control': 'no-cache' };
  try {
    return await readBody(url, await get(new URL(url), { signal, ca, headers, agent: false }));
  } catch (cause) {
    if (cause instanceof MetadataError) throw cause;
    const { message, code } = cause as NodeJS.ErrnoException;
    const why = signal.aborted ? `no complete answer within ${timeoutMs} ms` : message || code;
    throw new MetadataError('unreachable', `Cannot fetch ${quote(url)}: ${why}.`, { cause });
  }
}

/** Downloads and reads metadata, or throws a `MetadataError`. Redirects are not followed. */
export async function fetchMetadata(
  url: string,
  options: FetchMetadataOptions = {},
): Promise<Metadata> {
  return readMetadata(await downloadMetadata(url, options));
}
