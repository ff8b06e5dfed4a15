import { setTimeout as sleep } from 'node:timers/promises';
import { Injectable } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { Clock } from '#domain';
import { Keyring } from '#secrets';
import { referenceTo, temporarilyUnavailable, type SessionReference } from '#sign-in';
import { ExpiringStore } from '#storage';
import { LoginCookies } from './login-cookies.js';

const PURPOSE = 'repeated-post';
const UNDER_WAY = '';
const LONGEST_WORK_MS = 30_000;
const REMEMBERED_MS = 10_000;
const BETWEEN_LOOKS_MS = 100;

/** What a post achieved. A browser that taps twice never reads the answer that has this cookie. */
export interface Achieved {
  readonly session?: SessionReference;
}

/**
 * Lets a form that uses something up survive a double tap. A post counts as a repeat only if it has
 * the same fields, among them the ticket that `Forms` has bound to one browser.
 */
@Injectable()
export class RepeatedPosts {
  constructor(
    private readonly store: ExpiringStore,
    private readonly cookies: LoginCookies,
    private readonly keyring: Keyring,
    private readonly clock: Clock,
  ) {}

  /**
   * Runs `work`, which answers the request and returns nothing if it failed. For the repeat of a
   * post that has just succeeded, it gives the browser that post's session and runs `repeat` instead.
   */
  async once<Done extends Achieved>(
    reply: FastifyReply,
    work: () => Promise<Done | undefined>,
    repeat: (done: Done) => Promise<void> | void,
  ): Promise<void> {
    const { url, body } = reply.request;
    const digest = this.keyring.digest(PURPOSE, JSON.stringify([url, body]));
    const key = `login:post:${digest.toString('base64url')}`;
    for (let waited = 0; waited < LONGEST_WORK_MS; waited += BETWEEN_LOOKS_MS) {
      if (await this.store.setIfAbsent(key, UNDER_WAY, this.clock.now() + LONGEST_WORK_MS)) {
        return this.remember(key, work);
      }
      const sealed = await this.store.get<string>(key);
      const done = sealed && this.keyring.unpack<Done>(PURPOSE, sealed);
      if (done) {
        if (done.session) this.cookies.sessionReference.replace(reply, done.session);
        return repeat(done);
      }
      await sleep(BETWEEN_LOOKS_MS);
    }
    throw temporarilyUnavailable('The same form is still being worked on.');
  }

  private async remember(key: string, work: () => Promise<Achieved | undefined>): Promise<void> {
    let done: Achieved | undefined;
    try {
      done = await work();
    } finally {
      const kept = done && { ...done, session: done.session && referenceTo(done.session) };
      const until = this.clock.now() + REMEMBERED_MS;
      await (kept
        ? this.store.set(key, this.keyring.pack(PURPOSE, kept), until)
        : this.store.delete(key));
    }
  }
}
