import { randomInt } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { Inject, Injectable } from '@nestjs/common';
import { SETTINGS, type Settings } from '#platform';

/** The length varies, so that guessers who were refused together do not come back together. */
const PAUSE_MS = [1_000, 3_000] as const;
/** A held refusal takes a place among `--max-requests`, so most places stay free for other work. */
const SHARE_OF_REQUESTS = 1 / 4;

/**
 * Holds back the refusal of a password that was not checked. Such a refusal costs no hashing, so a
 * guesser who waits for each answer could otherwise keep the server busy with nothing else.
 */
@Injectable()
export class SlowRefusals {
  private held = 0;

  constructor(@Inject(SETTINGS) private readonly settings: Pick<Settings, 'maxRequests'>) {}

  async pause(): Promise<void> {
    if (this.held >= this.settings.maxRequests * SHARE_OF_REQUESTS) return;
    this.held++;
    await sleep(randomInt(...PAUSE_MS));
    this.held--;
  }
}
