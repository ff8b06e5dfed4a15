import { Option, type Command } from 'commander';
import { readSettings, variableOf, type Flags } from '#settings';
import { asUsage, UsageError } from '../failures.js';
import { ROLE_MODULES } from '../roles.js';
import { withExamples } from '../terminal/help.js';
import type { ApplyFlags } from './apply-at-start.js';
import { withSettingFlags } from './setting-flags.js';

function applyOptions(): Option[] {
  return [
    new Option('--apply <file>', 'Apply this YAML or JSON file, with no delay, before announcing.'),
    new Option('--apply-secrets <file>', 'Add the secrets that it generates to this file.'),
  ].map((option) => option.env(variableOf(option.attributeName())));
}

async function serve(flags: Flags & ApplyFlags): Promise<void> {
  const settings = asUsage(() => readSettings(flags));
  if (flags.applySecrets && !flags.apply)
    throw new UsageError('--apply-secrets needs --apply too.');
  const { serveUntilStopped, startServer } = await import('#platform');
  const apply = flags.apply
    ? await (await import('./apply-at-start.js')).prepareApply(flags.apply, flags, settings)
    : undefined;
  await serveUntilStopped(async () => {
    const server = await startServer(settings, ROLE_MODULES);
    await apply?.(server).catch(async (error: unknown) => {
      await server.close();
      throw error;
    });
    return server;
  });
}

export function addServe(program: Command): void {
  const command = withSettingFlags(program.command('serve').description('Run the server'));
  for (const option of applyOptions()) command.addOption(option);
  withExamples(
    command,
    'serve',
    'serve --url http://localhost:8080 --sync-delay 0',
    'serve --apply directory.yaml --apply-secrets secrets.jsonl',
  ).action(serve);
}
