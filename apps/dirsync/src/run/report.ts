import { note, plural, print, printable, progressLine, showStatus, table } from '#terminal';
import { OBJECT_TYPES, type ObjectType } from '../objects/object-type.js';
import type { Outcome } from './bulk-route.js';

const PROBLEMS_KEPT = 1000;

type Counts = Record<Outcome, number>;

/** What `--json` prints. */
export interface Summary extends Record<`${ObjectType}s`, Counts> {
  readonly dryRun: boolean;
  readonly members: { added: number; removed: number };
  /** Entries that are not mirrored, such as containers and computers. */
  skipped: number;
  deletionsWithheld: number;
  errorCount: number;
  /** The first thousand. */
  readonly errors: { where: string; message: string }[];
  readonly notes: string[];
  readonly changes?: { change: string; type: string; name: string; group?: string }[];
}

export interface ReportOptions {
  readonly dryRun?: boolean;
  readonly verbose?: boolean;
  readonly json?: boolean;
}

function none(): Counts {
  return { created: 0, updated: 0, restored: 0, deleted: 0, unchanged: 0 };
}

/** Tells the user of a run as it goes, and sums it up. */
export class Report {
  readonly summary: Summary;
  private readonly listsChanges: boolean;

  constructor({ dryRun = false, verbose = false, json }: ReportOptions) {
    this.listsChanges = dryRun || verbose;
    this.summary = {
      dryRun,
      users: none(),
      groups: none(),
      contacts: none(),
      members: { added: 0, removed: 0 },
      skipped: 0,
      deletionsWithheld: 0,
      errorCount: 0,
      errors: [],
      notes: [],
      changes: this.listsChanges && json ? [] : undefined,
    };
  }

  get hasProblems(): boolean {
    return this.summary.errorCount > 0;
  }

  /** A terminal gets a bar. A log gets a line for each tenth of a long stage. */
  progress(stage: string, done: number, total?: number): void {
    const isLong = total !== undefined && total >= 2000;
    if (done % (isLong || total === undefined ? 100 : 10) !== 0) return;
    if (!process.stderr.isTTY && !isLong) return;
    const tenth = Math.floor((10 * done) / (total ?? 1));
    showStatus(progressLine(stage, done, total), `${stage} ${tenth}`);
  }

  advise(advice: string, level: 'note' | 'warning' = 'note'): void {
    if (this.summary.notes.includes(advice)) return;
    this.summary.notes.push(advice);
    note(printable(`${level}: ${advice}`));
  }

  problem(where: string, message: string): void {
    if (this.summary.errorCount++ < PROBLEMS_KEPT) this.summary.errors.push({ where, message });
    note(printable(`error: ${where}: ${message}`));
  }

  withhold(count: number, reason: string): void {
    this.summary.deletionsWithheld += count;
    this.problem(`${plural(count, 'deletion')} withheld`, reason);
  }

  skip(): void {
    this.summary.skipped++;
  }

  objectChanged(outcome: Outcome, type: ObjectType, name: string): void {
    this.summary[`${type}s`][outcome]++;
    if (outcome !== 'unchanged') this.list(outcome, type, name);
  }

  memberChanged(action: 'addMember' | 'removeMember', group: string, name: string): void {
    const change = action === 'addMember' ? 'added' : 'removed';
    this.summary.members[change]++;
    this.list(change, 'member', name, group);
  }

  text(): string {
    const { summary } = this;
    const rows = OBJECT_TYPES.map((type) => ({ type: `${type}s`, ...summary[`${type}s`] }));
    const outcomes = Object.keys(none()).map((outcome) => [outcome, outcome as Outcome] as const);
    const { added, removed } = summary.members;
    return [
      table(rows, { '': 'type', ...Object.fromEntries(outcomes) }),
      `Members: ${added} added, ${removed} removed. Skipped: ${summary.skipped}. Errors: ${summary.errorCount}.`,
      ...(summary.dryRun ? ['This was a dry run: nothing was written.'] : []),
    ].join('\n');
  }

  private list(change: string, type: string, name: string, group?: string): void {
    if (this.summary.changes) this.summary.changes.push({ change, type, name, group });
    else if (this.listsChanges) {
      print(printable(`${change.padEnd(8)} ${type.padEnd(7)} ${group ? `${group}: ` : ''}${name}`));
    }
  }
}
