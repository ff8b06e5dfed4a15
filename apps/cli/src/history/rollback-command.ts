import { Option, type Command } from 'commander';
import type { RollbackResponse } from '#schema';
import { note, plural, print, printable } from '#terminal';
import { defineCommand, HEADINGS } from '../invocation/define.js';
import { pointOption } from '../invocation/flags.js';
import type { Invocation } from '../invocation/invocation.js';
import { confirm, yesOption } from '../invocation/prompts.js';
import { momentInWords } from './diff-command.js';
import { narrowingOf, narrowingOptions, type NarrowingOptions } from './narrowing.js';

const PATH = '/tenantry/rollback';

interface RollbackOptions extends NarrowingOptions {
  readonly to: string;
  readonly dryRun?: boolean;
  readonly yes?: boolean;
}

function section(heading: string, lines: readonly string[]): string[] {
  return lines.length > 0 ? [heading, ...lines.map((line) => `  ${printable(line)}`)] : [];
}

function skippedLines(skipped: RollbackResponse['skipped']): string[] {
  return skipped.map(({ description, reason }) => `${description} ${reason}`);
}

function planInWords({ to, changes, skipped }: RollbackResponse): string {
  const lines = changes.map(
    ({ description, isFinal }) => description + (isFinal ? ' This cannot be taken back.' : ''),
  );
  return [
    ...(lines.length === 0 ? [`There is nothing to roll back to ${momentInWords(to)}.`] : []),
    ...section(`To roll back to ${momentInWords(to)}:`, lines),
    ...section('These are skipped:', skippedLines(skipped)),
  ].join('\n');
}

/** A position means something else in each tenant, so the way back names the tenant if the caller did. */
function outcomeInWords(done: RollbackResponse, plan: RollbackResponse, tenant?: string): string {
  const where = tenant ? ` --tenant ${printable(tenant)}` : '';
  const foreseen = new Set(skippedLines(plan.skipped));
  const unforeseen = skippedLines(done.skipped).filter((line) => !foreseen.has(line));
  const skipped = done.skipped.length > 0 ? `, and skipped ${done.skipped.length}` : '';
  return [
    ...section('These were skipped too:', unforeseen),
    `Made ${plural(done.changes.length, 'change')}${skipped}.`,
    `To take this back: tenantry rollback --to ${done.head.position}${where}`,
  ].join('\n');
}

async function rollBack(call: Invocation<RollbackOptions>): Promise<void> {
  const { dryRun, json, yes } = call.options;
  const graph = await call.graph();
  const narrowing = await narrowingOf(call, graph);
  const asked = { ...narrowing, to: call.options.to, dryRun: true };
  const plan = await graph.post<RollbackResponse>(PATH, asked);
  if (dryRun || plan.changes.length === 0) {
    return call.report({ ...plan, dryRun: dryRun ?? false }, () => planInWords(plan));
  }
  if (!json) print(planInWords(plan));
  else if (!yes) note(planInWords(plan));
  await confirm(call.options, `This makes ${plural(plan.changes.length, 'change')}.`);
  // With the plan's digest, the server makes only what has been shown.
  const body = { ...narrowing, to: plan.to.position, plan: plan.plan };
  const done = await call.write<RollbackResponse>(graph, 'POST', PATH, body);
  call.report(done, () => outcomeInWords(done, plan, call.options.tenant));
}

export function addRollback(program: Command): void {
  defineCommand(
    program,
    {
      usage: 'rollback',
      about: "Set the tenant, one object or one caller's changes back to a moment",
      heading: HEADINGS.operating,
      options: [
        pointOption('--to <point>', 'the moment to go back to').makeOptionMandatory(),
        ...narrowingOptions(),
        new Option('--dry-run', 'only show the plan'),
        yesOption(),
      ],
      examples: [
        'rollback --to 2026-03-01T09:30:00Z --dry-run',
        'rollback --to 120 --object Sales',
        'rollback --to 120 --actor "HR import" --yes',
      ],
    },
    rollBack,
  );
}
