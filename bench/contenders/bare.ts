import { generateKeyPairSync, randomBytes, sign } from 'node:crypto';
import { hashSync, verifySync } from '@node-rs/argon2';
import { PASSWORD } from '../contender.js';
import { forSeconds } from '../load/loops.js';
import { median } from '../median.js';

/** The physical limits, in operations for each CPU second. */
export interface Limits {
  readonly rsa: number;
  readonly argon2: number;
}

function perCpuSecond(seconds: number, operation: () => unknown): number {
  for (const warming = forSeconds(0.5); warming();) operation();
  const before = process.cpuUsage();
  let count = 0;
  for (const goOn = forSeconds(seconds); goOn(); count++) operation();
  const { user, system } = process.cpuUsage(before);
  return count / ((user + system) / 1e6);
}

export function medianLimits(samples: readonly Limits[]): Limits {
  return {
    rsa: median(samples.map(({ rsa }) => rsa)),
    argon2: median(samples.map(({ argon2 }) => argon2)),
  };
}

export function measureLimits(seconds: number): Limits {
  const { privateKey } = generateKeyPairSync('rsa', { modulusLength: 2048 });
  const message = randomBytes(600);
  const hashed = hashSync(PASSWORD, { memoryCost: 7168, timeCost: 5, parallelism: 1 });
  return {
    rsa: perCpuSecond(seconds, () => sign('sha256', message, privateKey)),
    argon2: perCpuSecond(seconds, () => verifySync(hashed, PASSWORD)),
  };
}
