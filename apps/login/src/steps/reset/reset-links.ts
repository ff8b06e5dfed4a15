import { Injectable } from '@nestjs/common';
import { Clock, domainOf, live, mayResetByMail, type User } from '#domain';
import { generateSecret, hashSecret, Keyring } from '#secrets';
import {
  federatedDomain,
  Freshness,
  membershipsOf,
  provedUserOf,
  type Account,
  type LogView,
  type ProvedUser,
  type Snapshot,
} from '#sign-in';
import { ExpiringStore } from '#storage';

export const LINK_MINUTES = 30;
const MOST_WRONG_FACTORS = 10;

/** The sign-in from which a link was asked for. */
export interface LinkOrigin {
  readonly browser: string;
  readonly restartUrl: string;
}

interface StoredLink extends ProvedUser {
  readonly resetStamps: string;
  readonly sealedOrigin: string;
  readonly expiresAt: number;
}

export interface OpenLink extends Account {
  readonly token: string;
  readonly tenant: LogView;
  readonly origin: LinkOrigin | undefined;
  readonly expiresAt: number;
}

const PURPOSE = 'reset-link';
const keyOf = (token: string): string => `login:reset-link:${hashSecret(token)}`;

async function mayReset(tenant: LogView, user: User): Promise<boolean> {
  return mayResetByMail({
    user,
    organization: live(await tenant.object(tenant.id), 'organization'),
    isFederated: (await federatedDomain(tenant, domainOf(user.userPrincipalName))) !== undefined,
    hasDirectoryRole: (await membershipsOf(tenant, user.id)).roleTemplateIds.length > 0,
  });
}

/** The stamps are renewed by each change that ends a link, so undoing the change revives none. */
async function resetStampsOf(tenant: LogView, user: User): Promise<string> {
  const organization = live(await tenant.object(tenant.id), 'organization');
  return [organization?.resetStamp, user.resetStamp].join('/');
}

/** The secrets in reset links. Only their hashes are stored, and reading one does not spend it. */
@Injectable()
export class ResetLinks {
  constructor(
    private readonly store: ExpiringStore,
    private readonly freshness: Freshness,
    private readonly keyring: Keyring,
    private readonly clock: Clock,
  ) {}

  /** Returns nothing for a user who may not reset their password by mail. */
  async create(tenant: LogView, user: User, origin: LinkOrigin): Promise<string | undefined> {
    if (!(await mayReset(tenant, user))) return undefined;
    const token = generateSecret();
    const link: StoredLink = {
      ...provedUserOf({ tenantId: tenant.id, user }),
      resetStamps: await resetStampsOf(tenant, user),
      sealedOrigin: this.keyring.pack(PURPOSE, origin),
      expiresAt: this.clock.now() + LINK_MINUTES * 60_000,
    };
    await this.store.set(keyOf(token), link, link.expiresAt);
    return token;
  }

  /** The link, unless it has ended or its user is no longer as they were when it was sent. */
  async open(snapshot: Snapshot, token: string | undefined): Promise<OpenLink | undefined> {
    await this.freshness.require(snapshot.system);
    const link = token ? await this.store.get<StoredLink>(keyOf(token)) : undefined;
    const tenant = link && (await snapshot.tenantById(link.tenantId));
    if (!token || !link || !tenant) return undefined;
    await this.freshness.require(tenant);
    const user = live(await tenant.object(link.userId), 'user');
    if (user?.sessionStamp !== link.sessionStamp) return undefined;
    if ((await resetStampsOf(tenant, user)) !== link.resetStamps) return undefined;
    if (!(await mayReset(tenant, user))) return undefined;
    const origin = this.keyring.unpack<LinkOrigin>(PURPOSE, link.sealedOrigin);
    return { token, tenant, tenantId: tenant.id, user, origin, expiresAt: link.expiresAt };
  }

  /** Counts a wrong second factor, and says whether the link has survived it. */
  async survivesWrongFactor(link: OpenLink): Promise<boolean> {
    const wrong = await this.store.increment(`${keyOf(link.token)}:wrong`, 1, link.expiresAt);
    if (wrong >= MOST_WRONG_FACTORS) await this.end(link);
    return wrong < MOST_WRONG_FACTORS;
  }

  end({ token }: OpenLink): Promise<void> {
    return this.store.delete(keyOf(token));
  }
}
