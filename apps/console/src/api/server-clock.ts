import { Store, useStore } from './store.js';

let offsetMs = 0;
const now = new Store(Date.now());

export function serverNow(): number {
  return Date.now() + offsetMs;
}

function tick(): void {
  now.change(serverNow);
}
setInterval(tick, 1000);

/** Countdowns go by the server's clock, because the browser's may be minutes out. */
export function setServerTime(time: string): void {
  offsetMs = Date.parse(time) - Date.now();
  tick();
}

export function useNow(): number {
  return useStore(now);
}
