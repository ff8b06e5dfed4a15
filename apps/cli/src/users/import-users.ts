import { readFileSync, statSync } from 'node:fs';
import { SecretsFile } from '#apply';
import { FileProblem, type DateOrder } from '#files';
import { csvLines } from '#sheets';
import {
  clearStatus,
  Failure,
  nameOfFile,
  note,
  outputClosed,
  print,
  printable,
  progressLine,
  readFailure,
  showStatus,
  table,
  UsageError,
} from '#terminal';
import {
  changeInWords,
  PASSWORD_HEADINGS,
  planImport,
  readDirectory,
  runImport,
  summaryOf,
  warningsOf,
  type FirstPassword,
  type Graph,
  type Outcome,
  type Plan,
  type Sheet,
} from '#user-import';
import type { Invocation } from '../invocation/invocation.js';
import { loadSheet, type SheetFlags } from './import-sheet.js';

export interface ImportOptions extends SheetFlags {
  readonly dryRun?: boolean;
  readonly passwordsFile?: string;
  readonly domain?: string;
  readonly dateOrder?: DateOrder;
  readonly mustChange?: boolean;
}

type Call = Invocation<ImportOptions>;
type Keep = (passwords: readonly FirstPassword[]) => void;

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'];

function showColumns({ columns, notes }: Sheet): void {
  note(table(columns, { column: 'heading', 'is read as': ({ target }) => target ?? '(not used)' }));
  for (const each of notes) note(printable(`note: ${each}`));
}

function textIn(file: string): string {
  try {
    return statSync(file, { throwIfNoEntry: false })?.isFile() ? readFileSync(file, 'utf8') : '';
  } catch (error) {
    throw readFailure(file, error);
  }
}

/** It adds only to a file of passwords, so that a mistyped name spoils no other file. */
function intoFile(file: string): Keep {
  const header = csvLines([PASSWORD_HEADINGS]);
  const held = textIn(file);
  if (held && held.split('\n', 1)[0]?.trim() !== header.trim())
    throw new UsageError(printable(`${file} exists, and is no file of first passwords.`));
  const keeper = new SecretsFile(file);
  if (!held.endsWith('\n')) keeper.append(held ? '\n' : header);
  return (passwords) => keeper.append(csvLines(passwords));
}

/** A signal lets the requests that are under way finish, so that the report is true. */
async function run(plan: Plan, graph: Graph, keep: Keep, needsOutput: boolean): Promise<Outcome> {
  let isInterrupted = false;
  const interrupt = (): void => void (isInterrupted = true);
  for (const signal of SIGNALS) process.once(signal, interrupt);
  try {
    return await runImport(plan, graph, {
      keep,
      shouldStop: () => isInterrupted || (needsOutput && outputClosed()),
      onProgress: (done, total) =>
        showStatus(progressLine('Importing', done, total), String(Math.floor((10 * done) / total))),
    });
  } finally {
    for (const signal of SIGNALS) process.off(signal, interrupt);
    clearStatus();
  }
}

function report(call: Call, sheet: Sheet, outcome: Outcome, passwords: FirstPassword[]): void {
  const { dryRun = false } = call.options;
  const { unchanged, errors, stopped } = outcome;
  const changes = outcome.changes.map((change) => {
    const { passwordProfile, ...properties } = change.body;
    const action = change.id ? 'update' : 'create';
    return {
      row: change.row,
      action,
      user: change.name,
      properties,
      manager: change.manager?.name,
    };
  });
  const first = passwords.map(([userPrincipalName, password]) => ({ userPrincipalName, password }));
  const { columns, notes } = sheet;
  const warnings = warningsOf(outcome, !dryRun);
  call.report(
    { dryRun, columns, notes, changes, unchanged, warnings, errors, stopped, passwords: first },
    () => {
      const lines = outcome.changes.map(
        (each) => `${each.id ? 'update' : 'create'} ${each.name}  ${changeInWords(each)}`,
      );
      return [...(dryRun ? lines.map(printable) : []), summaryOf(outcome, !dryRun)].join('\n');
    },
  );
  for (const { row, message } of warnings) note(printable(`warning: row ${row}: ${message}`));
  for (const { row, message } of errors) note(printable(`error: row ${row}: ${message}`));
}

export async function importUsers(call: Call, file: string): Promise<void> {
  const { dryRun, json, passwordsFile } = call.options;
  const sheet = await loadSheet(file, call.options);
  if (!json) showColumns(sheet);
  const api = await call.graph();
  const graph: Graph = {
    list: (path) => api.list(path),
    write: (method, path, body) => call.write(api, method, path, body),
  };
  const directory = await readDirectory(graph);
  let plan: Plan;
  try {
    plan = planImport(sheet, directory, call.options);
  } catch (error) {
    if (!(error instanceof FileProblem)) throw error;
    throw new Failure(
      printable(`${nameOfFile(file)} ${error.message} Say which column is which with --map.`),
    );
  }

  const passwords: FirstPassword[] = [];
  const show: Keep = (batch) => {
    if (json) passwords.push(...batch);
    else for (const [name, password] of batch) print(printable(`password of ${name}: ${password}`));
  };
  const generates = !dryRun && plan.changes.some(({ generated }) => generated);
  const keep = generates && passwordsFile ? intoFile(passwordsFile) : show;
  const outcome: Outcome = dryRun
    ? plan
    : await run(plan, graph, keep, generates && !passwordsFile);
  report(call, sheet, outcome, passwords);
  if (generates && !json) {
    note(
      passwordsFile
        ? printable(`The first passwords are in ${passwordsFile}.`)
        : 'Keep the passwords: they are not shown again.',
    );
  }
  if (outcome.errors.some(({ message }) => message.includes('the day comes first'))) {
    note('Give --date-order dmy or --date-order mdy.');
  }
  if (outcome.stopped)
    throw new Failure(`The import is not finished. ${outcome.stopped} Another run does the rest.`);
  if (outcome.errors.length > 0) process.exitCode = 1;
}
