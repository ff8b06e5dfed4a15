import 'reflect-metadata';
import { rmSync } from 'node:fs';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { Server as TlsServer } from 'node:tls';
import type { DynamicModule, Type } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { FastifyAdapter, type NestFastifyApplication } from '@nestjs/platform-fastify';
import type { FastifyInstance } from 'fastify';
import type { DestinationStream } from 'pino';
import { systemClock, type Clock } from '#domain';
import {
  DATA_FILES,
  localServer,
  SettingsError,
  writePrivateFile,
  type SettingValues,
} from '#settings';
import type { RoleModules } from './http/endpoint.js';
import { ErrorFilter } from './http/error.filter.js';
import { createFastify } from './http/fastify.js';
import { createLogger } from './runtime/logger.js';
import { clockFor } from './runtime/movable-clock.js';
import { socketAddress, withOrigins } from './runtime/origins.js';
import { Presence } from './runtime/presence.js';
import { openRuntime, runtimeModule, type Runtime } from './open-runtime.js';
import { TlsRenewal } from './runtime/tls-renewal.js';
import { loadTls } from './runtime/tls.js';

export interface ServerOptions {
  readonly clock?: Clock;
  readonly logStream?: DestinationStream;
}

export interface RunningServer {
  readonly url: string;
  readonly runtime: Runtime;
  /** Lets requests and background work finish, then closes the stores. */
  close(): Promise<void>;
}

const DRAIN_MS = 8_000;
const FIRST_SYNC_MS = 30_000;
/**
 * This many connections may wait to be accepted. With Node's default of 511, the rest of a burst
 * would be reset, and would not get a 503.
 */
const BACKLOG = 4_096;

class RootModule {}

function loadModules(
  { role: roles, testMode }: SettingValues,
  modules: RoleModules,
): Promise<(Type | DynamicModule)[]> {
  return Promise.all(
    roles.map(async (role) => {
      const load = modules[role];
      if (!load) throw new SettingsError(`--role: this program cannot run ${role}.`);
      const module = await load();
      return testMode && module.inTestMode ? module.inTestMode() : module;
    }),
  );
}

async function listen(server: FastifyInstance, { settings, lifecycle }: Runtime): Promise<void> {
  // A process with both roles makes and projects its own signing keys: let that finish first.
  if (settings.role.includes('directory') && settings.role.includes('sync')) {
    const deadline = performance.now() + FIRST_SYNC_MS;
    while ((await lifecycle.problems()).length > 0 && performance.now() < deadline) await sleep(10);
  }
  try {
    await server.listen({ ...socketAddress(settings.listen), backlog: BACKLOG });
  } catch (error) {
    const { message, syscall } = error as NodeJS.ErrnoException;
    if (!syscall) throw error;
    throw new SettingsError(
      `Cannot listen on ${settings.listen} (${message}). See --url and --listen.`,
    );
  }
}

export async function startServer(
  values: SettingValues,
  modules: RoleModules,
  { clock: baseClock = systemClock, logStream }: ServerOptions = {},
): Promise<RunningServer> {
  const settings = await withOrigins(values);
  const logger = await createLogger(settings, logStream);
  const clock = clockFor(settings, baseClock);
  const tls = await loadTls(settings);
  const renewal = tls && !settings.tlsCert ? new TlsRenewal(settings, tls) : undefined;
  const roles = await loadModules(settings, modules);
  const runtime = await openRuntime(settings, logger, clock);
  runtime.routes.modules = modules;
  const errors = new ErrorFilter(logger, clock);
  const server = await createFastify(runtime, renewal?.options ?? tls, errors);
  if (server.server instanceof TlsServer) renewal?.start(server.server, logger);
  const serverFile = path.join(settings.dataDir, DATA_FILES.server);
  const presence = new Presence(runtime, settings.role.join());
  let app: NestFastifyApplication | undefined;

  const close = async (): Promise<void> => {
    runtime.lifecycle.stop();
    const drainTimeout = setTimeout(() => server.server.closeAllConnections(), DRAIN_MS);
    await app?.close();
    clearTimeout(drainTimeout);
    await Promise.all([
      runtime.mailer.close(),
      runtime.channel?.close(),
      presence.end(),
      renewal?.stop(),
    ]);
    await runtime.stores.close();
    if (localServer(settings.dataDir)?.pid === process.pid) rmSync(serverFile, { force: true });
  };

  try {
    app = await NestFactory.create<NestFastifyApplication>(
      { module: RootModule, imports: [runtimeModule(runtime), ...roles] },
      // Nothing here uses Express-style middleware, whose layer would cost on every request.
      new FastifyAdapter(Object.assign(server, { skipMiddie: true })),
      { logger: false, abortOnError: false, bodyParser: false },
    );
    await app.useGlobalFilters(errors).init();
    await listen(server, runtime);
    if (!settings.mongoUrl && settings.role.includes('directory')) {
      writePrivateFile(
        serverFile,
        JSON.stringify({ url: settings.directoryUrl, pid: process.pid }),
      );
    }
  } catch (error) {
    await close();
    throw error;
  }
  if (settings.testMode) logger.warn({}, "test mode is on: the operator can get any user's token");
  logger.info({ url: settings.url, listen: settings.listen, roles: settings.role }, 'started');
  return { url: settings.url, runtime, close };
}
