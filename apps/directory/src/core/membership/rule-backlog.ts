import { Injectable } from '@nestjs/common';
import type { DirectoryEvent } from '#domain';

/** Tells whoever works through rules of a commit that has left one unfinished. */
@Injectable()
export class RuleBacklog {
  private listener: ((tenantId: string) => void) | undefined;

  listen(listener: (tenantId: string) => void): void {
    this.listener = listener;
  }

  note(committed: readonly DirectoryEvent[]): void {
    const unfinished = committed.find(
      (event) =>
        event.type === 'MembershipRuleProgressed' && event.data.ruleProgress.stage !== 'done',
    );
    if (unfinished) this.listener?.(unfinished.tenant);
  }
}
