import type { Issued } from './load/token-checks.js';

export const SCENARIOS = {
  signedIn: { title: 'Token for a browser that is signed in', lanes: 32 },
  saml: { title: 'SAML response, with the assertion signed', lanes: 32 },
  samlTwice: { title: 'SAML response, with both parts signed', lanes: 32 },
  openId: { title: 'OpenID Connect sign-in with a session', lanes: 32 },
  policies: { title: 'The same under 50 policies, in 200 groups', lanes: 32 },
  clientCredentials: { title: 'Client-credentials token', lanes: 32 },
  refresh: { title: 'Refresh by a confidential client', lanes: 32 },
  rotation: { title: 'Refresh by a public client, which rotates', lanes: 32 },
  password: { title: 'Password sign-in, the whole chain', lanes: 8 },
  readUser: { title: 'Read a user with an access token', lanes: 32 },
  createUser: { title: 'Create a user with no password', lanes: 64 },
  createTenant: { title: 'Create a tenant', lanes: 4 },
} as const;

export type Scenario = keyof typeof SCENARIOS;

export const REPLY_URL = 'https://app.test/reply';
export const PASSWORD = 'Fictional-pass-1';
/** Users with a password: one for each lane that signs in. */
export const ACCOUNTS = SCENARIOS.signedIn.lanes;

export interface Workload {
  /** Throws unless the answer is a success. Returns what was issued or made, which must be new. */
  run(lane: number): Promise<string | undefined>;
  /** Checks one of the things that `run` returned. */
  verify?(made: string): Issued | Promise<Issued>;
  /** Waits for work that outlasts the answers, so that it is paid for too. */
  settle?(): Promise<void>;
}

export type Workloads = Partial<Record<Scenario, () => Workload | Promise<Workload>>>;

/** A server under test. */
export interface Contender {
  readonly name: string;
  /** How long each scenario runs before it is measured. */
  readonly warmSeconds: number;
  readonly workloads: Workloads;
  /** Starts on an empty folder, and sets the scene. */
  start(): Promise<void>;
  /** Stops the server but not its database, and returns the seconds from launch to an answer. */
  restart?(): Promise<number>;
  stop(): Promise<void>;
}
