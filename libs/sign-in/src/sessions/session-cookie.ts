import type { FastifyReply, FastifyRequest } from 'fastify';
import { LRUCache } from 'lru-cache';
import type { Keyring } from '#secrets';
import type { Cookies } from '../browser/cookies.js';
import { referenceTo, type SessionReference } from './session.js';

/**
 * The cookie by which one role finds a browser's session. It holds a sealed reference, so nothing in
 * the store can be presented as a cookie, and one role's cookie means nothing to the other.
 */
export class SessionCookie {
  private readonly name: string;
  private readonly options: Cookies['options'];
  /** A cookie is opened once. Whether its session still exists is asked of the store each time. */
  private readonly opened = new LRUCache<string, SessionReference>({
    maxSize: 2 ** 21,
    sizeCalculation: (_reference, sealed) => sealed.length,
  });

  constructor(
    cookies: Cookies,
    private readonly keyring: Keyring,
    /** A cookie for `frames` is also sent from a frame in another site's page. */
    use: 'pages' | 'frames' = 'pages',
  ) {
    const isForFrames = use === 'frames';
    this.name = isForFrames ? `${cookies.prefix}-frame` : cookies.sessionName;
    this.options = isForFrames
      ? { ...cookies.options, sameSite: 'none', secure: true }
      : cookies.options;
  }

  read(request: FastifyRequest): SessionReference | undefined {
    const { name } = this;
    const sealed = request.cookies[name];
    if (!sealed) return undefined;
    const known = this.opened.get(sealed);
    if (known) return known;
    const reference = this.keyring.unpack<SessionReference>(name, sealed);
    // The text is copied, because a slice would keep the whole Cookie header in memory.
    if (reference) this.opened.set(Buffer.from(sealed).toString(), reference);
    return reference;
  }

  write(reply: FastifyReply, session: SessionReference): void {
    const { name, options } = this;
    void reply.setCookie(name, this.keyring.pack(name, referenceTo(session)), options);
  }

  /** Writes the cookie, and has the rest of this request read it in place of the one that came. */
  replace(reply: FastifyReply, session: SessionReference): void {
    this.write(reply, session);
    reply.request.cookies[this.name] = this.keyring.pack(this.name, referenceTo(session));
  }
}
