import type { Command } from 'commander';
import { readSettings, type Flags } from '#settings';
import { asUsage } from '../failures.js';
import { ROLE_MODULES } from '../roles.js';
import { withExamples } from '../terminal/help.js';
import { withSettingFlags } from './setting-flags.js';

export function addServe(program: Command): void {
  const serve = withSettingFlags(program.command('serve').description('Run the server'));
  withExamples(serve, 'serve', 'serve --url http://localhost:8080 --sync-delay 0');
  serve.action(async (flags: Flags) => {
    const settings = asUsage(() => readSettings(flags));
    const { serveUntilStopped, startServer } = await import('#platform');
    await serveUntilStopped(() => startServer(settings, ROLE_MODULES));
  });
}
