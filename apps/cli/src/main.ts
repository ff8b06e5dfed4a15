#!/usr/bin/env node
import { Command } from 'commander';
import { readSettings, serveUntilStopped, settingOptions, startServer } from '#platform';
import { ROLE_MODULES } from './roles.js';

const program = new Command('tenantry');
const serve = program.command('serve').description('Run the server');
for (const option of settingOptions()) serve.addOption(option);
serve.action(() => serveUntilStopped(() => startServer(readSettings(serve.opts()), ROLE_MODULES)));
await program.parseAsync();
