import { createRequire } from 'node:module';
import type * as kafkajs from 'kafkajs';

export type KafkaJs = typeof kafkajs;

interface RequestQueue {
  readonly pending: readonly unknown[];
  scheduleCheckPendingRequests: (this: RequestQueue) => void;
}

/**
 * kafkajs 2.2.4 re-arms a 1 ms timer on every connection for ever, to look for throttled requests.
 * Queueing a request arms that timer too, so it is safe to leave it off while there are none.
 */
function stopIdleTimerLoop(): void {
  const { prototype } = createRequire(import.meta.url)('kafkajs/src/network/requestQueue') as {
    prototype: RequestQueue;
  };
  const schedule = prototype.scheduleCheckPendingRequests;
  prototype.scheduleCheckPendingRequests = function () {
    if (this.pending.length > 0) schedule.call(this);
  };
}

let loaded: Promise<KafkaJs> | undefined;

/** Loads kafkajs on first use, so that the embedded mode never does. */
export function loadKafkaJs(): Promise<KafkaJs> {
  loaded ??= import('kafkajs').then((module) => {
    stopIdleTimerLoop();
    return module.default;
  });
  return loaded;
}
