import { setTimeout as sleep } from 'node:timers/promises';
import type { DynamicModule, InjectionToken } from '@nestjs/common';
import { collectDefaultMetrics, Gauge, Registry } from 'prom-client';
import { FeedControl, registerDeliveryGauges } from '#delivery';
import { Clock } from '#domain';
import { registerLagGauges } from '#lag';
import { Outbound } from '#outbound';
import { Keyring, KeyringStore, Passwords } from '#secrets';
import { SETTINGS, type Settings } from '#settings';
import {
  DeliveryStore,
  DirectoryStore,
  ExpiringStore,
  ProjectionStore,
  RefreshTokenStore,
  SignInLog,
  StoreUnavailableError,
  SyncStore,
  type Stores,
} from '#storage';
import { EventChannel } from '#transport';
import { RouteTable } from './http/endpoint.js';
import { HealthController } from './http/health.controller.js';
import type { HttpRuntime } from './http/http-runtime.js';
import { OperatorTokens } from './http/operator-tokens.js';
import { mailAccountOf, Mailer } from './mail/mailer.js';
import { loadMasterKey, loadOperatorToken, openChannel, openStores } from './runtime/backends.js';
import { channelProblem } from './runtime/channel-check.js';
import { ClockCheck } from './runtime/clock-check.js';
import { Lifecycle } from './runtime/lifecycle.js';
import { Logger } from './runtime/logger.js';
import { Problems } from './runtime/problems.js';
import { refuseUnfinishedRestore } from './runtime/restore-mark.js';
import { missingStore, refuseForeignKeyring, refuseMissingStore } from './runtime/store-check.js';

/** What the roles in one process share. */
export interface Runtime extends HttpRuntime {
  readonly clock: Clock;
  readonly stores: Stores;
  /** Only a process that runs the directory or SYNC has a channel. */
  readonly channel: EventChannel | undefined;
  readonly keyring: Keyring;
  readonly mailer: Mailer;
  readonly problems: Problems;
}

const OPEN_ATTEMPTS = 4;

/** Roles and their database often start together, so a first failure is not final. */
async function withRetries<Result>(logger: Logger, open: () => Promise<Result>): Promise<Result> {
  for (let attempt = 1; ; attempt++) {
    try {
      return await open();
    } catch (err) {
      if (!(err instanceof StoreUnavailableError) || attempt === OPEN_ATTEMPTS) throw err;
      logger.warn({ cause: err.message }, 'waiting for the store');
      await sleep(1000);
    }
  }
}

/** Only a comparison with another machine's clock can show that this one is steadily wrong. */
function registerClockGauge(registry: Registry, clock: Clock): void {
  new Gauge({
    name: 'tenantry_clock_timestamp_seconds',
    help: "The time on this process's clock.",
    registers: [registry],
    collect() {
      this.set(clock.now() / 1000);
    },
  });
}

export async function openRuntime(
  settings: Settings,
  logger: Logger,
  clock: Clock,
): Promise<Runtime> {
  const operatorToken = loadOperatorToken(settings);
  const withChannel = settings.role.some((role) => role === 'directory' || role === 'sync');
  const withDirectory = withChannel || settings.role.includes('delivery');
  const channel = withChannel ? await openChannel(settings, logger) : undefined;
  let stores: Stores | undefined;
  try {
    const opened = await withRetries(logger, () => openStores(settings, { withDirectory, clock }));
    stores = opened;
    refuseUnfinishedRestore(await opened.keyring.list());
    await refuseMissingStore(opened, settings);
    const keyring = await Keyring.open(opened.keyring, await loadMasterKey(settings, opened));
    await refuseForeignKeyring(opened, keyring, settings);
    const storeProblem = async (): Promise<string | undefined> => {
      await opened.ping();
      return missingStore(opened, settings);
    };
    const lifecycle = new Lifecycle();
    // Anyone may ask for readiness, so its answer names no file or database.
    lifecycle.requireForReadiness(async () => (await storeProblem()) && 'A store is missing.');
    const registry = new Registry();
    // The default samples the event loop 100 times a second, which an idle worker would feel.
    collectDefaultMetrics({ register: registry, eventLoopMonitoringPrecision: 250 });
    const { directory, sync, delivery } = opened;
    if (directory) registerLagGauges(registry, { directory, sync }, clock);
    if (directory) registerDeliveryGauges(registry, { directory, delivery }, clock);
    registerClockGauge(registry, clock);
    const clockCheck = new ClockCheck(sync, clock, logger);
    await clockCheck.compareWithLastUse();
    const problems = new Problems(registry);
    problems.watch('channel', async () =>
      channelProblem(channel?.fault(), await sync.workers(), clock.now()),
    );
    problems.watch('clock', () => clockCheck.problem());
    problems.watch('store', () => storeProblem().catch((error: Error) => error.message));
    const operatorTokens = new OperatorTokens(operatorToken, settings.metricsToken, directory);
    const shared = { operatorTokens, registry, lifecycle, problems, routes: new RouteTable() };
    const mailer = new Mailer(mailAccountOf(settings), { logger, registry, clock });
    return { settings, logger, clock, stores, channel, keyring, mailer, ...shared };
  } catch (error) {
    await Promise.all([channel?.close(), stores?.close()]);
    throw error;
  }
}

class RuntimeModule {}

/**
 * Provides the runtime for injection. A process with only the STS or login gets no log store.
 */
export function runtimeModule(runtime: Runtime): DynamicModule {
  const { settings, stores, keyring } = runtime;
  const cost = { memoryKib: settings.hashMemory, passes: settings.hashPasses };
  const provided: [InjectionToken, unknown][] = [
    [SETTINGS, settings],
    [Logger, runtime.logger],
    [Clock, runtime.clock],
    [Keyring, keyring],
    [Passwords, new Passwords(keyring, cost)],
    [Outbound, new Outbound({ allowed: settings.allowOutbound })],
    [Mailer, runtime.mailer],
    [OperatorTokens, runtime.operatorTokens],
    [Registry, runtime.registry],
    [RouteTable, runtime.routes],
    [Lifecycle, runtime.lifecycle],
    [Problems, runtime.problems],
    [ProjectionStore, stores.sync],
    [ExpiringStore, stores.expiring],
    [RefreshTokenStore, stores.refreshTokens],
    [SignInLog, stores.signIns],
  ];
  if (stores.directory) {
    provided.push(
      [DirectoryStore, stores.directory],
      [KeyringStore, stores.keyring],
      [SyncStore, stores.sync],
      [DeliveryStore, stores.delivery],
      [FeedControl, new FeedControl(stores.delivery, runtime.clock)],
    );
  }
  if (runtime.channel) provided.push([EventChannel, runtime.channel]);
  return {
    module: RuntimeModule,
    global: true,
    controllers: [HealthController],
    providers: provided.map(([provide, useValue]) => ({ provide, useValue })),
    exports: provided.map(([token]) => token),
  };
}
