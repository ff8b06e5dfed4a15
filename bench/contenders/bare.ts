import { generateKeyPairSync, randomBytes, sign } from 'node:crypto';
import { hashSync, verifySync } from '@node-rs/argon2';
import { PASSWORD, type Scenario } from '../contender.js';
import { forSeconds } from '../load/loops.js';

/** The one operation that a scenario cannot do without: its physical limit. */
export interface Primitive {
  readonly name: string;
  prepare(): () => unknown;
}

const RSA: Primitive = {
  name: 'bare RSA-2048',
  prepare: () => {
    const { privateKey } = generateKeyPairSync('rsa', { modulusLength: 2048 });
    const message = randomBytes(600);
    return () => sign('sha256', message, privateKey);
  },
};

const TWO_RSA: Primitive = {
  name: 'two bare RSA-2048',
  prepare: () => {
    const signOnce = RSA.prepare();
    return () => [signOnce(), signOnce()];
  },
};

const ARGON2: Primitive = {
  name: 'bare Argon2id',
  prepare: () => {
    const hashed = hashSync(PASSWORD, { memoryCost: 7168, timeCost: 5, parallelism: 1 });
    return () => verifySync(hashed, PASSWORD);
  },
};

export const PRIMITIVES: Partial<Record<Scenario, Primitive>> = {
  signedIn: RSA,
  saml: RSA,
  samlTwice: TWO_RSA,
  openId: TWO_RSA,
  policies: TWO_RSA,
  clientCredentials: RSA,
  refresh: TWO_RSA,
  rotation: TWO_RSA,
  password: ARGON2,
};

export function barePerCpuSecond(primitive: Primitive, seconds: number): number {
  const operation = primitive.prepare();
  for (const warming = forSeconds(0.25); warming();) operation();
  const before = process.cpuUsage();
  let count = 0;
  for (const goOn = forSeconds(seconds); goOn(); count++) operation();
  const { user, system } = process.cpuUsage(before);
  return count / ((user + system) / 1e6);
}
