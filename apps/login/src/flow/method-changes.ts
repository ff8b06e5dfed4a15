import { randomUUID } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { hasSecondFactor, type OwnMethodChange } from '#domain';
import { codeDigestOf, generateCode, Keyring } from '#secrets';
import type { Account, Snapshot } from '#sign-in';
import { DirectoryClient, type Failure } from './directory-client.js';

const RECOVERY_CODES = 10;

/** The request on whose behalf a user's methods change. */
export interface MethodChange {
  readonly snapshot: Snapshot;
  readonly account: Account;
  readonly correlationId: string;
}

export interface Changed {
  /** New codes, which exist nowhere else and must be shown now. */
  readonly recoveryCodes?: readonly string[];
}

/** Every change that a user makes to their own methods. The caller has checked who they are. */
@Injectable()
export class MethodChanges {
  constructor(
    private readonly directory: DirectoryClient,
    private readonly keyring: Keyring,
  ) {}

  /** A user's first second factor comes with recovery codes. */
  add(
    change: MethodChange,
    method: Pick<OwnMethodChange, 'totp' | 'passkey'>,
  ): Promise<Changed | Failure> {
    const isFirst = !hasSecondFactor(change.account.user);
    return isFirst ? this.sendWithCodes(change, method) : this.send(change, method);
  }

  replaceRecoveryCodes(change: MethodChange): Promise<Changed | Failure> {
    return this.sendWithCodes(change, {});
  }

  remove(change: MethodChange, removedId: string): Promise<Changed | Failure> {
    return this.send(change, { removedId });
  }

  /** Uses up a recovery code, or a pass that is usable once. */
  spend(change: MethodChange, spentDigest: string): Promise<Changed | Failure> {
    return this.send(change, { spentDigest });
  }

  private async sendWithCodes(
    change: MethodChange,
    body: Omit<OwnMethodChange, 'knownIds'>,
  ): Promise<Changed | Failure> {
    const codes = Array.from({ length: RECOVERY_CODES }, generateCode);
    const userId = change.account.user.id;
    const sealedDigests = codes.map((code) => codeDigestOf(this.keyring, userId, code));
    const recoveryCodes = { id: randomUUID(), sealedDigests };
    const outcome = await this.send(change, { ...body, recoveryCodes });
    return typeof outcome === 'string' ? outcome : { recoveryCodes: codes };
  }

  private async send(
    { snapshot, account, correlationId }: MethodChange,
    body: Omit<OwnMethodChange, 'knownIds'>,
  ): Promise<Changed | Failure> {
    const outcome = await this.directory.changeMethods(snapshot, account, body, correlationId);
    return outcome === 'changed' ? {} : outcome;
  }
}
