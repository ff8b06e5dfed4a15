import { Injectable } from '@nestjs/common';
import type { CurrentUser } from '#sign-in';
import { SignInLog, type SignInRecord } from '#storage';

const MOST_SHOWN = 50;
/** An application that refreshes often must not push the user's own sign-ins off the page. */
const MOST_READ = 1_000;

/** An application's later steps in a sign-in that has a record already. */
const FOLLOW_UPS: readonly SignInRecord['protocol'][] = [
  'authorization_code',
  'refresh_token',
  'on_behalf_of',
];

@Injectable()
export class OwnSignIns {
  constructor(private readonly log: SignInLog) {}

  /** The user's latest sign-ins, newest first. */
  async recent({ tenant, user }: CurrentUser): Promise<SignInRecord[]> {
    const records = await this.log.recent(tenant.id, { userId: user.id, limit: MOST_READ });
    return records.filter(({ protocol }) => !FOLLOW_UPS.includes(protocol)).slice(0, MOST_SHOWN);
  }
}
