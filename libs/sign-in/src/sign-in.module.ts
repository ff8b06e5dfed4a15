import { Module } from '@nestjs/common';
import { SigningKeys } from './keys/signing-keys.js';
import { Freshness } from './projections/freshness.js';
import { ProjectionReader } from './projections/projection-reader.js';
import { RecordBuffer } from './records/record-buffer.js';
import { SignInRecorder } from './records/sign-in-recorder.js';
import { LoginSessions } from './sessions/login-sessions.js';
import { SignOuts } from './sessions/sign-outs.js';

const SHARED = [Freshness, LoginSessions, ProjectionReader, SigningKeys, SignInRecorder, SignOuts];

/** One instance serves both the STS and login when they share a process. */
@Module({ providers: [...SHARED, RecordBuffer], exports: SHARED })
export class SignInModule {}
