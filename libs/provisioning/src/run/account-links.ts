import { createHash } from 'node:crypto';
import { isGuid, type ProvisionedType } from '#domain';
import type { FeedLink } from '#storage';
import { partsOf } from '../scim/address.js';

const MEMBERS_AT_ONCE = 500;

/** What a job remembers of one user or group, under that object's id. */
export interface AccountLink {
  readonly type: ProvisionedType;
  /** Stands for the base address, since an id from one server means nothing at another. */
  readonly site: string;
  /** It is absent from when a POST is about to be sent until its answer has come. */
  readonly targetId?: string;
  /** Meanwhile, this holds the names to find the account by, even after a rename or a purge. */
  readonly sealedNames?: string;
  /** How the account was last left. One that was `unassigned` is not deleted by a purge. */
  readonly state: 'active' | 'disabled' | 'unassigned';
  /** Whether the target last showed, or accepted, the account as active. */
  readonly isActive?: boolean;
  /** The `since` of the delivery that made the link. */
  readonly linkedFor?: number;
  /** This removal has been counted against the job's limit, so a retry is not counted again. */
  readonly admitted?: 'disable' | 'delete';
}

export interface LinkReader {
  getMany(keys: readonly string[]): Promise<FeedLink[]>;
  page(after: string, limit: number): Promise<FeedLink[]>;
}

/** Reads a job's links in both directions. Every key but an object's id begins with `~`. */
export class AccountLinks {
  readonly site: string;

  constructor(
    private readonly rows: LinkReader,
    address: string,
  ) {
    // A query may choose one of a server's customers, where the same id is someone else's.
    const { base, options } = partsOf(address);
    const digest = createHash('sha256').update([base, ...options].join(' '));
    this.site = digest.digest('hex').slice(0, 16);
  }

  async ofEach(ids: readonly string[]): Promise<Map<string, AccountLink>> {
    const rows = ids.length > 0 ? await this.rows.getMany(ids) : [];
    const links = rows.map(({ key, value }) => [key, value as AccountLink] as const);
    return new Map(links.filter(([, link]) => link.site === this.site));
  }

  async of(id: string): Promise<AccountLink | undefined> {
    return (await this.ofEach([id])).get(id);
  }

  /** Returns the ids of linked objects, in order. */
  async idsAfter(after: string, limit: number): Promise<string[]> {
    return (await this.rows.page(after, limit)).map(({ key }) => key).filter(isGuid);
  }

  /** The row that leads back from an account. It stays, so that the account can still leave groups. */
  backRow(type: ProvisionedType, targetId: string, id: string): FeedLink {
    return { key: this.backKey(type, targetId), value: id };
  }

  /** Returns those of the accounts that the job has ever managed. */
  async everManaged(type: ProvisionedType, targetIds: readonly string[]): Promise<string[]> {
    const rows = await this.rows.getMany(targetIds.map((each) => this.backKey(type, each)));
    const keys = new Set(rows.map(({ key }) => key));
    return targetIds.filter((each) => keys.has(this.backKey(type, each)));
  }

  /** Returns the id of the object that the account is linked to now. */
  async holderOf(type: ProvisionedType, targetId: string): Promise<string | undefined> {
    const [row] = await this.rows.getMany([this.backKey(type, targetId)]);
    const id = row?.value as string | undefined;
    return id && (await this.of(id))?.targetId === targetId ? id : undefined;
  }

  /** The row which says that the job may have added an account to a group. Both ids are the target's. */
  memberRow(groupId: string, memberId: string): FeedLink {
    return { key: this.memberPrefix(groupId) + memberId, value: memberId };
  }

  /** Lists the accounts that the job may have added to a group at the target, and has not removed. */
  async *addedTo(groupId: string): AsyncIterable<string[]> {
    const prefix = this.memberPrefix(groupId);
    let after: string | undefined = prefix;
    while (after) {
      const page: FeedLink[] = await this.rows.page(after, MEMBERS_AT_ONCE);
      const rows = page.filter(({ key }) => key.startsWith(prefix));
      if (rows.length > 0) yield rows.map(({ value }) => value as string);
      after = rows[MEMBERS_AT_ONCE - 1]?.key;
    }
  }

  /** The quotes keep one group's prefix from beginning another's. */
  private memberPrefix(groupId: string): string {
    return `~${this.site}:member:${JSON.stringify(groupId)}`;
  }

  private backKey(type: ProvisionedType, targetId: string): string {
    return `~${this.site}:${type}:${targetId}`;
  }
}
