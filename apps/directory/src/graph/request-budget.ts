import type { FastifyRequest } from 'fastify';
import { giveWay } from '#limiter';
import { ApiError, noRoomForAnswer, unavailable } from '#platform';
import type { Meter } from '#storage';
import { unsupportedQuery } from './query-options.js';

export const MEBIBYTE = 2 ** 20;
/** A page ends once its JSON has this many characters, which are nearly all one byte each. */
export const PAGE_SIZE_LIMIT = 4 * MEBIBYTE;
/** The pages of a batch shrink once its answers reach the first size, and end at the second. */
const BATCH_PAGES = 8 * MEBIBYTE;
const BATCH_ANSWERS = 16 * MEBIBYTE;

const MOST_LINKS = 500_000;
/** Each level is a round trip to the store, however few links it has. Real groups nest shallowly. */
const SHALLOW_LEVELS = 10;
const DEEP_LEVEL_LINKS = 100;

/** A page of a log ends once this many earlier events have been searched for old values. */
const ENOUGH_EVENTS = 50_000;

export function sizeOf(answer: unknown): number {
  return JSON.stringify(answer ?? null).length;
}

/** What one HTTP request may still spend. The parts of a batch share it. */
export class RequestBudget implements Meter {
  private links = 0;
  private kept = 0;
  private events = 0;

  constructor(
    private readonly tenantId: string,
    private readonly request: Pick<FastifyRequest, 'place' | 'reserveForAnswer'>,
  ) {}

  readonly isAbandoned = (): boolean => this.request.place?.ended ?? false;

  /** The size at which the next page ends. A page has its first item whatever this is. */
  get pageSize(): number {
    return Math.min(PAGE_SIZE_LIMIT, BATCH_PAGES - this.kept);
  }

  get hasSearchedEnough(): boolean {
    return this.events >= ENOUGH_EVENTS;
  }

  /** Counts events that were read of a log, and ends the read if its client has left. */
  search(events: number): void {
    this.requireClient();
    this.events += events;
  }

  /** Lets other tenants' work run, and ends the read if its client has left. */
  pause(): Promise<void> | undefined {
    this.requireClient();
    return giveWay(this.tenantId);
  }

  follow(links: number, level: number): void {
    this.requireClient();
    this.links += level > SHALLOW_LEVELS ? Math.max(links, DEEP_LEVEL_LINKS) : links;
    if (this.links <= MOST_LINKS) return;
    throw unsupportedQuery(
      `The request is over its budget for following nested groups: the limit is ${MOST_LINKS.toLocaleString('en')} links, and each level past the first ${SHALLOW_LEVELS} counts as ${DEEP_LEVEL_LINKS}. Ask for fewer objects with $top, or for direct members.`,
    );
  }

  /** Accounts for the answer to one part of a batch, and returns a refusal if there is no room. */
  keep(body: unknown): ApiError | undefined {
    const size = sizeOf(body);
    if (this.kept + size > BATCH_ANSWERS) {
      return unavailable(
        `The answers of this batch are over the limit of ${BATCH_ANSWERS / MEBIBYTE} MiB. Send this request by itself.`,
      );
    }
    if (!this.request.reserveForAnswer(size)) return noRoomForAnswer();
    this.kept += size;
    return undefined;
  }

  private requireClient(): void {
    if (this.isAbandoned()) throw new ApiError(499, 'ClientClosedRequest', 'The client has left.');
  }
}
