import { getHeapStatistics } from 'node:v8';
import type { FastifyInstance, FastifyRequest } from 'fastify';
import { FairShares } from '#limiter';
import { unavailable, type ApiError } from './api-error.js';

const SHARE_OF_HEAP = 1 / 8;
/** The limit on requests in progress is bound enough for answers up to this size. */
const SMALL_BYTES = 16 * 1024;
/** A client has this long to take an answer, and a second more for each `BYTES_A_SECOND` of it. */
const SEND_MS = 30_000;
const BYTES_A_SECOND = 256 * 1024;

declare module 'fastify' {
  interface FastifyRequest {
    /** Sets memory aside for a part of the answer that is ready early. Says whether there was room. */
    reserveForAnswer(bytes: number): boolean;
  }
}

export function noRoomForAnswer(): ApiError {
  return unavailable('The answers that are still unread fill the memory set aside for them.');
}

function hangUp(request: FastifyRequest): () => void {
  return () => request.raw.socket.destroy();
}

/**
 * Bounds the answers that wait for their clients to read them, in memory and in time. When the
 * memory is used up, the tenant that holds the most is the one to lose: its reads are refused, or
 * its oldest connections are closed to make room.
 */
export function budgetAnswers(server: FastifyInstance): void {
  const shares = new FairShares(getHeapStatistics().heap_size_limit * SHARE_OF_HEAP);
  const reserved = new WeakMap<FastifyRequest, (() => void)[]>();

  server.decorateRequest('reserveForAnswer', function (bytes: number): boolean {
    if (bytes <= SMALL_BYTES || !this.place) return true;
    const release = shares.request(this.place.tenant, bytes, hangUp(this));
    if (!release) return false;
    reserved.set(this, [...(reserved.get(this) ?? []), release]);
    this.place.whenEnded(release);
    return true;
  });

  server.addHook('onSend', (request, _reply, payload, done) => {
    const { place, method } = request;
    if (!place || place.ended) return done();
    // A buffer is one of the console's files, which all requests share, or a small logo.
    const isLarge = typeof payload === 'string' && payload.length > SMALL_BYTES;
    // As bytes, a large answer waits outside the heap.
    const bytes = isLarge ? Buffer.from(payload) : undefined;
    if (bytes) {
      for (const release of reserved.get(request) ?? []) release();
      // Any other request may have changed something, so it must not be told to try again.
      const take = method === 'GET' ? 'request' : 'insist';
      const release = shares[take](place.tenant, bytes.length, hangUp(request));
      if (!release) return done(noRoomForAnswer());
      place.whenEnded(release);
    }
    const extraSeconds = Math.floor((bytes?.length ?? 0) / BYTES_A_SECOND);
    const timer = setTimeout(hangUp(request), SEND_MS + extraSeconds * 1000).unref();
    place.whenEnded(() => clearTimeout(timer));
    done(null, bytes ?? payload);
  });
}
