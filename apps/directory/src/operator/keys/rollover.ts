import { randomUUID } from 'node:crypto';
import {
  Inject,
  Injectable,
  type BeforeApplicationShutdown,
  type OnApplicationBootstrap,
} from '@nestjs/common';
import { CommandBus } from '@nestjs/cqrs';
import { Gauge, Registry } from 'prom-client';
import {
  Clock,
  KEY_USES,
  nextRolloverStep,
  Refusal,
  SYSTEM_LOG,
  type NewKey,
  type RolloverStep,
  type SigningKey,
} from '#domain';
import { BackgroundLoop, Lifecycle, Logger, SETTINGS, type Settings } from '#platform';
import { generateSigningKey, Keyring, KeyringStore } from '#secrets';
import { DirectoryStore, StoreUnavailableError } from '#storage';
import { systemIn } from '../../core/callers/caller.js';
import { SyncWaiter } from '../../core/sync/sync-waiter.js';
import { CreateFirstKey, PromoteKey, RetireKey, signingKeys, StageKey } from './key.commands.js';

const CHECK_INTERVAL_MS = 10_000;
const BETWEEN_STEPS_MS = 100;
/** A server that had to replace a key as it started gives SYNC this long to pass it to sign-in. */
const PROMOTION_WAIT_MS = 2_000;

/** Makes the first signing keys, and keeps the active ones' certificates valid. */
@Injectable()
export class Rollover implements OnApplicationBootstrap, BeforeApplicationShutdown {
  private readonly loop: BackgroundLoop;
  private readonly expiry: Gauge<'use'>;
  private hasKeys = false;

  constructor(
    @Inject(SETTINGS) private readonly settings: Settings,
    private readonly store: DirectoryStore,
    private readonly commands: CommandBus,
    private readonly keyring: Keyring,
    private readonly keyringStore: KeyringStore,
    private readonly waiter: SyncWaiter,
    private readonly clock: Clock,
    private readonly logger: Logger,
    lifecycle: Lifecycle,
    registry: Registry,
  ) {
    this.loop = new BackgroundLoop('key rollover', logger, () => this.check());
    clock.onAdvance?.(() => this.loop.catchUp((rest) => rest === BETWEEN_STEPS_MS));
    lifecycle.requireForReadiness(async () =>
      this.hasKeys ? undefined : 'There are no signing keys yet.',
    );
    this.expiry = new Gauge({
      name: 'tenantry_signing_key_expiry_timestamp_seconds',
      help: "When the active signing key's certificate expires.",
      labelNames: ['use'],
      registers: [registry],
    });
  }

  onApplicationBootstrap(): void {
    this.loop.start();
  }

  beforeApplicationShutdown(): Promise<void> {
    return this.loop.stop();
  }

  generate(use: SigningKey['use']): Promise<NewKey> {
    const days = this.settings.keyLifetime / 86_400_000;
    return generateSigningKey(this.keyring, { use, now: this.clock.now(), days });
  }

  private async check(): Promise<number> {
    const steps = await Promise.all(
      KEY_USES.map(async (use) => {
        const keys = await signingKeys(this.store, use);
        const active = keys.find(({ state }) => state === 'active');
        if (active) this.expiry.set({ use }, Date.parse(active.notAfter) / 1000);
        const step = nextRolloverStep(keys, this.clock.now());
        if (step) await this.perform(use, step);
        return step ?? [];
      }),
    );
    if (!this.hasKeys && steps.flat().every(({ action }) => action === 'create')) {
      await this.keyringStore.noteLog();
      this.hasKeys = true;
    }
    return steps.flat().length > 0 ? BETWEEN_STEPS_MS : CHECK_INTERVAL_MS;
  }

  private async perform(use: SigningKey['use'], step: RolloverStep): Promise<void> {
    const origin = { caller: systemIn(SYSTEM_LOG), correlationId: randomUUID() };
    if (step.action === 'create' && (await this.keyringStore.expectsLog())) {
      throw new StoreUnavailableError(
        'The log has lost its signing keys. New ones would hide that.',
      );
    }
    try {
      if (step.action === 'promote') {
        const { spans } = await this.commands.execute(new PromoteKey(origin, { use, id: step.id }));
        await this.waiter.applied(spans, PROMOTION_WAIT_MS);
      } else if (step.action === 'retire')
        await this.commands.execute(new RetireKey(origin, step.id));
      else if (step.action === 'stage')
        await this.commands.execute(new StageKey(origin, await this.generate(use)));
      else await this.commands.execute(new CreateFirstKey(origin, await this.generate(use)));
      this.logger.info(
        { correlationId: origin.correlationId, use, ...step },
        'signing key rollover',
      );
    } catch (error) {
      // Another directory process took the same step.
      if (!(error instanceof Refusal)) throw error;
    }
  }
}
