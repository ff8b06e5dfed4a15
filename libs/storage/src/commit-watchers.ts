export class CommitWatchers<Commit> {
  private readonly listeners = new Set<(commit: Commit) => void>();

  add(listener: (commit: Commit) => void): () => void {
    this.listeners.add(listener);
    return () => void this.listeners.delete(listener);
  }

  notify(commit: Commit): void {
    for (const listener of this.listeners) {
      try {
        listener(commit);
      } catch (error) {
        // The commit is stored, so a listener's fault must not be reported as its failure.
        process.emitWarning(error as Error);
      }
    }
  }
}
