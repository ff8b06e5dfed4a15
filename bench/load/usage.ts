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

function processes(): Process[] {
  return readdirSync('/proc').map(Number).filter(Boolean).map(describe);
}

function childrenOf(pid: number, all: readonly Process[]): Process[] {
  return all.filter(({ parent }) => parent === pid);
}

function treeOf(root: Process, all: readonly Process[]): Process[] {
  return [root, ...childrenOf(root.pid, all).flatMap((child) => treeOf(child, all))];
}

function cpuSecondsOf(members: readonly Process[]): number {
  return members.reduce((sum, { ticks }) => sum + ticks, 0) / TICKS_A_SECOND;
}

export function cpuSecondsWithDescendants(pid: number): number {
  return cpuSecondsOf(treeOf(describe(pid), processes()));
}

/** The event loop runs on this thread, so its time is what one request costs the others. */
export function mainThreadCpuMs(pid: number): number {
  const stat = read(pid, `task/${pid}/stat`);
  const [user = 0, system = 0] = stat
    .slice(stat.lastIndexOf(')') + 2)
    .split(' ')
    .slice(11, 13)
    .map(Number);
  return ((user + system) * 1000) / TICKS_A_SECOND;
}

function kibibytes(pid: number, file: string, field: string): number {
  return Number(new RegExp(`^${field}:\\s+(\\d+)`, 'm').exec(read(pid, file))?.[1] ?? 0);
}

/** The most resident memory that a running process has had. */
export function peakMebibytesOf(pid: number): number {
  return kibibytes(pid, 'status', 'VmHWM') / 1024;
}

/** What some of this process's children use, with their own descendants. */
export class Usage {
  private readonly roots = new Set<number>();

  static of(pids: readonly number[]): Usage {
    const usage = new Usage();
    for (const pid of pids) usage.roots.add(pid);
    return usage;
  }

  static ofAllChildren(): Usage {
    return Usage.of(childrenOf(process.pid, processes()).map(({ pid }) => pid));
  }

  /** Counts from now on the processes that `work` starts. Nothing else may start one meanwhile. */
  async adopt<Result>(work: () => Promise<Result>): Promise<Result> {
    const before = Usage.ofAllChildren().roots;
    const result = await work();
    for (const pid of Usage.ofAllChildren().roots) if (!before.has(pid)) this.roots.add(pid);
    return result;
  }

  cpuSeconds(): number {
    return cpuSecondsOf(this.members());
  }

  /**
   * Resident memory, with what its processes share counted once. Mapped files count in full, once
   * for each program: their proportional size would shrink with every other Node or Java running.
   */
  mebibytes(): number {
    const files = new Map<string, number>();
    let total = 0;
    for (const { pid } of this.members()) {
      total += kibibytes(pid, 'smaps_rollup', 'Pss') - kibibytes(pid, 'smaps_rollup', 'Pss_File');
      const program = read(pid, 'comm');
      files.set(program, Math.max(files.get(program) ?? 0, kibibytes(pid, 'status', 'RssFile')));
    }
    return [...files.values()].reduce((sum, each) => sum + each, total) / 1024;
  }

  private members(): Process[] {
    const all = processes();
    const roots = childrenOf(process.pid, all).filter(({ pid }) => this.roots.has(pid));
    if (roots.length === 0) throw new Error('There is no server process to measure.');
    return roots.flatMap((root) => treeOf(root, all));
  }
}
