import { availableParallelism } from 'node:os';
import { defineConfig, type TestProjectInlineConfiguration } from 'vitest/config';
import { TimingReporter } from './test/support/timing/reporter.js';

function project(
  name: string,
  test: TestProjectInlineConfiguration['test'],
): TestProjectInlineConfiguration {
  return {
    ssr: { resolve: { conditions: ['source'] } },
    test: {
      name,
      testTimeout: 60_000,
      hookTimeout: 120_000,
      setupFiles: 'test/support/timing/measure-cpu.ts',
      sequence: { groupOrder: 2 },
      ...test,
    },
  };
}

/** A worker keeps its modules, and its shared deployment, from one file to the next. */
const REUSING_WORKERS = { isolate: false, unstubEnvs: true };

// One test may run the program some dozens of times, or send a request to every route.
const END_TO_END = {
  include: ['test/e2e/**/*.test.ts'],
  testTimeout: 240_000,
  ...REUSING_WORKERS,
};

/** These need only Node too, but they fill a store, flood a server or fuzz it, which takes minutes. */
const LOAD = ['{apps,libs,test/e2e}/**/*.load.test.ts', 'test/e2e/**/*.fuzz.test.ts'];

const WITH_SERVICES = {
  globalSetup: 'test/cluster/global-setup.ts',
  hookTimeout: 300_000,
  // MongoDB has four seconds for each call, which a machine that is busy with other files can miss.
  retry: { count: 1, condition: /MongoDB is unavailable/ },
};

/** These fill MongoDB as fast as it can take, and would miss its time limit beside other files. */
const BULK_WRITES = ['test/cluster/storage{,-costs}.test.ts'];

export default defineConfig({
  test: {
    // A test file often waits for its servers, so one more worker than cores keeps them all busy.
    maxWorkers: Math.min(availableParallelism() + 1, 8),
    reporters: ['default', new TimingReporter()],
    projects: [
      // `npm test` runs these two.
      project('unit', {
        include: ['{apps,libs}/**/*.test.ts', 'test/repository/*.test.ts'],
        exclude: LOAD,
        ...REUSING_WORKERS,
      }),
      project('e2e', { ...END_TO_END, exclude: LOAD }),

      project('load', { ...END_TO_END, include: LOAD }),
      project('released', {
        ...END_TO_END,
        include: ['test/released/{embedded,interface}.test.ts'],
      }),
      project('interop', { include: ['test/interop/**/*.test.ts'] }),
      project('cluster', {
        include: ['test/cluster/**/*.test.ts', 'test/released/cluster.test.ts'],
        exclude: BULK_WRITES,
        testTimeout: 180_000,
        ...WITH_SERVICES,
      }),
      // The end-to-end suite again, with a process for each role on MongoDB and Kafka.
      project('e2e-cluster', {
        ...END_TO_END,
        ...WITH_SERVICES,
        // The demo and the kit are embedded whatever the mode, and only an embedded clock can be moved.
        exclude: [
          'test/e2e/demo.test.ts',
          'test/e2e/{oidc,conditional-access}/lifetimes.test.ts',
          'test/e2e/{notifications,provisioning,second-factors,upstream}/passing-time.test.ts',
          'test/e2e/test-mode/{clock,kit}.test.ts',
        ],
        env: { TEST_MODE: 'cluster' },
      }),
      project('browser', {
        include: ['test/browser/**/*.test.ts'],
        ...REUSING_WORKERS,
      }),
      project('cluster-bulk', {
        include: BULK_WRITES,
        testTimeout: 180_000,
        ...WITH_SERVICES,
        maxWorkers: 1,
        // They go first, while lint can use the core that they leave. Vitest would run group 0 last.
        sequence: { groupOrder: 1 },
      }),
      project('package', {
        include: ['test/package/**/*.test.ts'],
        // Installing may have to download every dependency, and to compile SQLite.
        hookTimeout: 1_200_000,
      }),
    ],
  },
});
