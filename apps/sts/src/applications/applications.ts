import { Inject, Injectable } from '@nestjs/common';
import { Clock } from '#domain';
import { quote } from '#federation';
import { SETTINGS, type Settings } from '#platform';
import { Freshness, ProjectionReader, type LogView, type Snapshot } from '#sign-in';
import { ProjectionStore } from '#storage';
import { homeOf, prospectiveApp } from './prospective-app.js';
import { appSignedFor, whyUnknown, type KeyChoice } from './realm.js';
import type { RegisteredApp } from './registered-app.js';
import { resourceNamer, type ResourceName } from './resource-names.js';

export const PROVISIONING_RETRY_SECONDS = 2;

/** A worker rests for up to four sweep intervals, so a silence of this many means that it is gone. */
const SILENT_SWEEPS = 6;

export type Resolution =
  | { readonly app: RegisteredApp }
  | { readonly app?: undefined; readonly problem: 'unknown' | 'disabled'; readonly message: string }
  | {
      readonly app?: undefined;
      readonly problem: 'waiting';
      readonly message: string;
      readonly upcoming: RegisteredApp;
    };

function waiting(realm: string, upcoming: RegisteredApp): Resolution {
  const message = `The application ${quote(realm)} is waiting for SYNC to provision it.`;
  return { problem: 'waiting', message, upcoming };
}

/** The one resolver for WS-Federation realms, OAuth resources and OAuth clients. */
@Injectable()
export class Applications {
  readonly resourceNamed: (name: string) => ResourceName;

  constructor(
    @Inject(SETTINGS) private readonly settings: Settings,
    private readonly projections: ProjectionReader,
    private readonly freshness: Freshness,
    private readonly store: ProjectionStore,
    private readonly clock: Clock,
  ) {
    this.resourceNamed = resourceNamer(settings);
  }

  /** An application that may be issued tokens now, or why there is none. Throws when stale. */
  async resolve(
    snapshot: Snapshot,
    tenant: LogView,
    realm: string,
    keys?: KeyChoice,
  ): Promise<Resolution> {
    await this.freshness.require(tenant);
    const app = await appSignedFor(snapshot, tenant, realm, keys);
    if (app?.home) await this.freshness.require(app.home.tenant);
    if (app?.principal.accountEnabled) return { app };
    const upcoming = await this.upcoming(snapshot, tenant, realm, keys);
    if (upcoming) return waiting(realm, upcoming);
    if (app) {
      return { problem: 'disabled', message: `The application ${quote(realm)} is disabled.` };
    }
    return { problem: 'unknown', message: await whyUnknown(snapshot, tenant, realm) };
  }

  /** As `resolve`, but it also finds another tenant's application that a consent would take on. */
  async resolveOrOffer(snapshot: Snapshot, tenant: LogView, realm: string): Promise<Resolution> {
    const found = await this.resolve(snapshot, tenant, realm);
    if (found.app || found.problem !== 'unknown') return found;
    return (await this.offer(snapshot, tenant, realm)) ?? found;
  }

  /** Finds an application before the user's tenant is known. It is for checks, and gets no token. */
  async resolveAtHome(snapshot: Snapshot, realm: string): Promise<Resolution | undefined> {
    const offer = await this.offer(snapshot, undefined, realm);
    if (offer) return offer;
    const home = await homeOf(snapshot, realm);
    return home && this.resolve(snapshot, home, realm);
  }

  /** Another tenant's application, which has no principal in this one. */
  async offered(
    snapshot: Snapshot,
    tenant: LogView | undefined,
    realm: string,
  ): Promise<RegisteredApp | undefined> {
    const app = await prospectiveApp(snapshot, tenant, realm);
    if (app?.home) await this.freshness.require(app.home.tenant);
    return app;
  }

  private async offer(
    snapshot: Snapshot,
    tenant: LogView | undefined,
    realm: string,
  ): Promise<Resolution | undefined> {
    const app = await this.offered(snapshot, tenant, realm);
    if (app) return { app };
    const upcoming = await prospectiveApp(this.projections.forecast(snapshot), tenant, realm);
    return upcoming && waiting(realm, upcoming);
  }

  /** While this is so, nothing new is provisioned, and a new application is not even known. */
  async isSyncAway(): Promise<boolean> {
    const since = this.clock.now() - SILENT_SWEEPS * this.settings.sweepInterval;
    return (await this.store.workers()).every(({ lastSeenAt }) => lastSeenAt < since);
  }

  /** The application as it will be once SYNC has applied what is waiting. */
  async upcoming(
    snapshot: Snapshot,
    { id }: LogView,
    realm: string,
    keys?: KeyChoice,
  ): Promise<RegisteredApp | undefined> {
    const forecast = this.projections.forecast(snapshot);
    const tenant = await forecast.tenantById(id);
    const app = tenant && (await appSignedFor(forecast, tenant, realm, keys));
    return app?.principal.accountEnabled ? app : undefined;
  }
}
