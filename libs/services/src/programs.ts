import { execFile } from 'node:child_process';
import { accessSync, constants, statSync } from 'node:fs';
import path from 'node:path';

function isExecutable(file: string): boolean {
  try {
    accessSync(file, constants.X_OK);
    return statSync(file).isFile();
  } catch {
    return false;
  }
}

export function findOnPath(name: string): string | undefined {
  return (process.env.PATH ?? '')
    .split(path.delimiter)
    .filter(Boolean)
    .map((folder) => path.resolve(folder, name))
    .find(isExecutable);
}

export function lastLines(output: string): string {
  return output.trimEnd().split('\n').slice(-15).join('\n');
}

/** Runs a program to its end and returns all that it printed. */
export function runProgram(
  program: string,
  args: readonly string[],
  cwd?: string,
): Promise<string> {
  return new Promise((resolve, reject) => {
    const options = { cwd, timeout: 600_000, maxBuffer: 64 * 1024 * 1024 };
    execFile(program, args, options, (error, stdout, stderr) => {
      const output = stdout + stderr;
      if (!error) return resolve(output);
      reject(new Error(`${path.basename(program)} failed:\n${lastLines(output) || error.message}`));
    });
  });
}
