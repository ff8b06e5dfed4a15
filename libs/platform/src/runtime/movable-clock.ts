import { existsSync } from 'node:fs';
import path from 'node:path';
import { Clock } from '#domain';
import {
  DATA_FILES,
  readSettingFile,
  ROLE_NAMES,
  SettingsError,
  writePrivateFile,
  type SettingValues,
} from '#settings';

type Follower = (milliseconds: number) => Promise<void> | void;

function storedLead(file: string): number {
  if (!existsSync(file)) return 0;
  const text = readSettingFile(file, '--data-dir');
  if (/^\d{1,15}$/.test(text)) return Number(text);
  throw new SettingsError(`--data-dir: ${file} must hold a number of milliseconds.`);
}

/** Test mode's clock. Its lead is stored, since a restart would otherwise set the time back. */
export class MovableClock extends Clock {
  private readonly followers: Follower[] = [];
  private readonly file: string;
  private moving: Promise<void> = Promise.resolve();
  private lead: number;

  constructor(
    private readonly base: Clock,
    dataDir: string,
  ) {
    super();
    this.file = path.join(dataDir, DATA_FILES.clockLead);
    this.lead = storedLead(this.file);
  }

  get leadMs(): number {
    return this.lead;
  }

  now(): number {
    return this.base.now() + this.lead;
  }

  override onAdvance(follower: Follower): void {
    this.followers.push(follower);
  }

  override settled(): Promise<void> {
    return this.moving;
  }

  /** Moves take turns. Each resolves once all that has become due has been done. */
  advance(milliseconds: number): Promise<void> {
    const move = this.moving.then(async () => {
      writePrivateFile(this.file, `${this.lead + milliseconds}\n`);
      this.lead += milliseconds;
      await Promise.all(this.followers.map(async (follow) => follow(milliseconds)));
    });
    this.moving = move.catch(() => undefined);
    return move;
  }
}

/** Other processes would not follow, so only one that runs every role, or all but delivery, may move its clock. */
export function clockFor(settings: SettingValues, base: Clock): Clock {
  const { testMode, mongoUrl, role, dataDir } = settings;
  const isAlone =
    !mongoUrl && ROLE_NAMES.every((name) => name === 'delivery' || role.includes(name));
  return testMode && isAlone ? new MovableClock(base, dataDir) : base;
}
