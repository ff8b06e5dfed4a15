import { Injectable } from '@nestjs/common';
import type { FastifyRequest } from 'fastify';
import { Clock } from '#domain';
import { Keyring } from '#secrets';
import { field } from '#sign-in';

const PURPOSE = 'account-notice';
const LIFETIME_MS = 60_000;

/** What a page says of the form that led to it. */
export interface Notice {
  readonly tone: 'success' | 'warning';
  readonly text: string;
}

interface SealedNotice extends Notice {
  readonly userId: string;
  readonly expiresAt: number;
}

/** Carries a notice in a URL. It is sealed, so no link can make a page claim what has not happened. */
@Injectable()
export class Notices {
  constructor(
    private readonly keyring: Keyring,
    private readonly clock: Clock,
  ) {}

  addTo(path: string, notice: Notice, userId: string): string {
    const sealed: SealedNotice = { ...notice, userId, expiresAt: this.clock.now() + LIFETIME_MS };
    return `${path}?notice=${encodeURIComponent(this.keyring.pack(PURPOSE, sealed))}`;
  }

  in(request: FastifyRequest, userId: string): Notice | undefined {
    const text = field(request.query, 'notice');
    const notice = text ? this.keyring.unpack<SealedNotice>(PURPOSE, text) : undefined;
    return notice?.userId === userId && this.clock.now() < notice.expiresAt ? notice : undefined;
  }
}
