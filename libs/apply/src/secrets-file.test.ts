import { execFileSync } from 'node:child_process';
import { closeSync, mkdtempSync, openSync, readSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { Failure } from '#terminal';
import { SecretsFile } from './secrets-file.js';

function newPath() {
  const folder = mkdtempSync(path.join(tmpdir(), 'tenantry-secrets-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return path.join(folder, 'secrets');
}

it('writes to a pipe, and leaves its mode as it is', () => {
  const pipe = newPath();
  execFileSync('mkfifo', ['-m', '666', pipe]);
  const reader = openSync(pipe, 'r+');
  onTestFinished(() => closeSync(reader));
  new SecretsFile(pipe).append('one\n');
  const bytes = Buffer.alloc(16);
  expect(bytes.toString('utf8', 0, readSync(reader, bytes))).toBe('one\n');
  expect(statSync(pipe).mode & 0o777).toBe(0o666);
});

it('keeps the file private if it is removed during a run', () => {
  const file = newPath();
  const secrets = new SecretsFile(file);
  rmSync(file);
  secrets.append('one\n');
  expect(statSync(file).mode & 0o777).toBe(0o600);
});

it('names the file when it can no longer be written', () => {
  const file = newPath();
  const secrets = new SecretsFile(file);
  rmSync(path.dirname(file), { recursive: true });
  expect(() => secrets.append('one\n')).toThrow(Failure);
  expect(() => secrets.append('one\n')).toThrow(`Cannot write the secrets to ${file}`);
});
