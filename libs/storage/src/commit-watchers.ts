import type { Checkpoint } from './contracts/sync-store.js';

type Listener = (checkpoint: Checkpoint) => void;

export class CommitWatchers {
  private readonly listeners = new Set<Listener>();

  add(listener: Listener): () => void {
    this.listeners.add(listener);
    return () => void this.listeners.delete(listener);
  }

  notify(checkpoint: Checkpoint): void {
    for (const listener of this.listeners) {
      try {
        listener(checkpoint);
      } catch (error) {
        // The commit is stored, so a listener's fault must not be reported as its failure.
        process.emitWarning(error as Error);
      }
    }
  }
}
