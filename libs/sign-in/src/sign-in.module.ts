import { Module } from '@nestjs/common';
import { SigningKeys } from './keys/signing-keys.js';
import { MethodUses } from './methods/method-uses.js';
import { Accounts } from './passwords/accounts.js';
import { AddressLimit } from './passwords/address-limit.js';
import { SlowRefusals } from './passwords/slow-refusals.js';
import { Lockout } from './passwords/lockout.js';
import { Freshness } from './projections/freshness.js';
import { ProjectionReader } from './projections/projection-reader.js';
import { ActivityBuffer } from './records/activity-buffer.js';
import { RecordBuffer } from './records/record-buffer.js';
import { SignInRecorder } from './records/sign-in-recorder.js';
import { Sessions } from './sessions/sessions.js';
import { SignInTransactions } from './login-hop/transactions.js';
import { TransactionAnswers } from './login-hop/transaction-answers.js';
import { SessionUpdates } from './login-hop/session-updates.js';
import { SignOuts } from './login-hop/sign-outs.js';
import { Authorizations } from './tokens/authorizations.js';

const SHARED = [
  Accounts,
  Authorizations,
  Freshness,
  Lockout,
  SlowRefusals,
  MethodUses,
  ProjectionReader,
  Sessions,
  SessionUpdates,
  SignInTransactions,
  SigningKeys,
  SignInRecorder,
  SignOuts,
  TransactionAnswers,
];

/** One instance serves both the STS and login when they share a process. */
@Module({ providers: [...SHARED, ActivityBuffer, AddressLimit, RecordBuffer], exports: SHARED })
export class SignInModule {}
