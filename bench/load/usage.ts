import { readdirSync, readFileSync } from 'node:fs';

// Linux reports CPU time to programs in hundredths of a second, whatever the kernel's own tick.
const TICKS_A_SECOND = 100;

interface Process {
  readonly pid: number;
  readonly parent: number;
  readonly ticks: number;
}

/** Empty if the process has just ended. */
function read(pid: number, file: string): string {
  try {
    return readFileSync(`/proc/${pid}/${file}`, 'utf8');
  } catch {
    return '';
  }
}

function describe(pid: number): Process {
  const stat = read(pid, 'stat');
  const fields = stat.slice(stat.lastIndexOf(')') + 2).split(' ');
  // User and system time, its own and that of its children which have ended.
  const ticks = fields.slice(11, 15).reduce((sum, field) => sum + Number(field), 0);
  return { pid, parent: Number(fields[1]), ticks };
}

/** One contender runs at a time, so all that descends from this process is its servers. */
function servers(): Process[] {
  const all = readdirSync('/proc').map(Number).filter(Boolean).map(describe);
  const below = (pid: number): Process[] =>
    all.filter(({ parent }) => parent === pid).flatMap((child) => [child, ...below(child.pid)]);
  return below(process.pid);
}

export function serverCpuSeconds(): number {
  return servers().reduce((sum, { ticks }) => sum + ticks, 0) / TICKS_A_SECOND;
}

/** Proportional set size, so that memory which processes share is counted once. */
export function serverMebibytes(): number {
  const kibibytes = servers().map(({ pid }) =>
    Number(/^Pss:\s+(\d+)/m.exec(read(pid, 'smaps_rollup'))?.[1] ?? 0),
  );
  return kibibytes.reduce((sum, each) => sum + each, 0) / 1024;
}
