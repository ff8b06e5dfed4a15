import { appendFileSync, chmodSync, statSync } from 'node:fs';
import { Failure } from '#terminal';
import type { Secret } from './steps.js';

/** A file that only its owner can read. It is only added to, so no run loses another's secrets. */
export class SecretsFile {
  /** A pipe or a device, such as `/dev/stdout`, cannot be flushed, and its mode is not ours to set. */
  private readonly isOnDisk: boolean;

  /** Opens it now, to fail before there is a secret to lose. */
  constructor(readonly file: string) {
    try {
      appendFileSync(file, '', { mode: 0o600 });
      this.isOnDisk = statSync(file).isFile();
      if (this.isOnDisk) chmodSync(file, 0o600);
    } catch (error) {
      throw this.failure(error);
    }
  }

  /** Adds one line of JSON for each secret. */
  add(tenant: string, secrets: readonly Secret[]): void {
    this.append(secrets.map((secret) => `${JSON.stringify({ tenant, ...secret })}\n`).join(''));
  }

  /** It returns once the text is on the disk. */
  append(text: string): void {
    try {
      if (text) appendFileSync(this.file, text, { mode: 0o600, flush: this.isOnDisk });
    } catch (error) {
      throw this.failure(error);
    }
  }

  private failure(error: unknown): Failure {
    return new Failure(`Cannot write the secrets to ${this.file} (${(error as Error).message}).`);
  }
}
