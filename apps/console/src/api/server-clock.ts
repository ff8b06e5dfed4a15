import { useSyncExternalStore } from 'react';

let offsetMs = 0;
let now = Date.now();
const listeners = new Set<() => void>();

function tick(): void {
  now = Date.now() + offsetMs;
  for (const listener of listeners) listener();
}
setInterval(tick, 1000);

/** Countdowns go by the server's clock, because the browser's may be minutes out. */
export function setServerTime(time: string): void {
  offsetMs = Date.parse(time) - Date.now();
  tick();
}

function subscribe(listener: () => void): () => void {
  listeners.add(listener);
  return () => listeners.delete(listener);
}

export function useNow(): number {
  return useSyncExternalStore(subscribe, () => now);
}
