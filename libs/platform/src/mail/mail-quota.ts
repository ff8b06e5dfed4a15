import type { Clock } from '#domain';

const WINDOW_MS = 3_600_000;
const FOR_A_TENANT = 1_000;
const FOR_A_MAILBOX = 20;

/** A tenant chooses its users' addresses, so without a quota it could flood anyone's mailbox. */
export class MailQuota {
  private readonly counts = new Map<string, number>();
  private endsAt = 0;

  constructor(private readonly clock: Clock) {}

  /** Each kind has its own count, so that strangers who ask for links cannot silence notices. */
  admits(tenantId: string, kind: string, address: string): boolean {
    if (this.clock.now() >= this.endsAt) {
      this.counts.clear();
      this.endsAt = this.clock.now() + WINDOW_MS;
    }
    const tenant = `${tenantId} ${kind}`;
    const mailbox = `${tenant} ${address.toLowerCase()}`;
    const [ofTenant = 0, ofMailbox = 0] = [this.counts.get(tenant), this.counts.get(mailbox)];
    if (ofTenant >= FOR_A_TENANT || ofMailbox >= FOR_A_MAILBOX) return false;
    this.counts.set(tenant, ofTenant + 1).set(mailbox, ofMailbox + 1);
    return true;
  }
}
