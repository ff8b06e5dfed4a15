import {
  nameOf,
  RESOURCE_TYPES,
  type ModifiedProperty,
  type Run,
  type Standing,
  type Subject,
  type TargetError,
} from '#provisioning';
import type { AttemptReport, AttemptStep } from '#storage';

const SCOPING: Record<Standing, string> = {
  active: 'It is in scope.',
  disabled: 'It is in scope, but disabled.',
  unassigned: 'It is not assigned to the application, directly or through a group.',
  deleted: 'It is among the deleted items.',
  purged: 'It has been purged.',
};

const EXPORTS = {
  create: 'It was created at the target.',
  update: 'It was updated at the target.',
  disable: 'It was disabled at the target.',
  delete: 'It was deleted at the target.',
};

const SKIPS = {
  RedundantExport: 'The target agrees already.',
  NotEffectivelyEntitled: 'Nothing is created for one who is disabled or out of scope.',
  NotEnabled: "The job's mappings do not allow it.",
};

/** Collects what one delivery did, step by step, for the log of attempts and for a run on demand. */
export class AttemptRecord {
  action: keyof typeof EXPORTS | undefined;
  targetId: string | undefined;
  modified: readonly ModifiedProperty[] = [];
  private readonly steps: AttemptStep[] = [];

  constructor(
    private readonly run: Run,
    private readonly subject: Subject,
  ) {
    const { type, standing, object, link } = subject;
    this.targetId = link?.targetId;
    const description = object
      ? `The ${type} was read from the directory.`
      : `The ${type} is gone.`;
    this.note({ name: 'EntryImport', type: 'import', status: 'success', description });
    this.note({
      name: 'EntryScoping',
      type: 'scoping',
      status: 'success',
      description: SCOPING[standing],
    });
  }

  readonly note = (step: AttemptStep): void => void this.steps.push(step);

  sent(action: keyof typeof EXPORTS): AttemptReport {
    this.action = action;
    return this.end('success', EXPORTS[action]);
  }

  skipped(code: keyof typeof SKIPS): AttemptReport {
    return { ...this.end('skipped', SKIPS[code]), code };
  }

  failed({ message, fault }: TargetError): AttemptReport {
    const report = this.end('failure', message);
    const personal = report.personal && { ...report.personal, errorDetail: fault.detail };
    return { ...report, code: fault.code, personal };
  }

  private end(status: AttemptStep['status'], description: string): AttemptReport {
    const hasMatched = status !== 'failure' || this.steps.some(({ type }) => type === 'matching');
    const [name, type] = hasMatched
      ? ['EntryExport', 'export' as const]
      : ['EntryMatching', 'matching' as const];
    return {
      action: this.action ?? 'other',
      objectType: RESOURCE_TYPES[this.subject.type].name,
      servicePrincipalId: this.run.job.servicePrincipalId,
      targetId: this.targetId,
      // What the target still holds of a purged person is not written down again.
      personal: this.subject.object && {
        displayName: nameOf(this.subject),
        steps: [...this.steps, { name, type, status, description }],
        modifiedProperties: this.modified,
      },
    };
  }
}
