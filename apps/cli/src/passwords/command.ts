import { Option, type Command } from 'commander';
import { allowsPasswordReset, AUTHORIZATION_POLICY_PATH } from '#client';
import { defineCommand, defineGroup, HEADINGS } from '../invocation/define.js';
import type { Invocation } from '../invocation/invocation.js';

async function policy(call: Invocation<{ reset?: boolean }>): Promise<void> {
  const graph = await call.graph();
  const wanted = call.options.reset;
  if (wanted !== undefined) {
    await call.write(graph, 'PATCH', AUTHORIZATION_POLICY_PATH, { allowedToUseSSPR: wanted });
  }
  const passwordReset = wanted ?? (await allowsPasswordReset(graph));
  call.say(
    { passwordReset },
    passwordReset
      ? 'Users may reset a forgotten password by mail, if the operator has set mail up.'
      : 'Only administrators may reset a forgotten password.',
  );
}

export function addPassword(program: Command): void {
  const group = defineGroup(program, {
    usage: 'password',
    aliases: ['passwords'],
    about: 'Let users reset a forgotten password, or stop them',
    heading: HEADINGS.directory,
  });
  defineCommand(
    group,
    {
      usage: 'policy',
      about: 'Show or set whether users may reset a forgotten password by mail',
      options: [
        new Option('--reset', 'let users reset their password with a link by mail'),
        new Option('--no-reset', 'stop that, also for links that have been sent'),
      ],
      examples: ['password policy --reset'],
    },
    policy,
  );
}
