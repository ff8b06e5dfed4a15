import type { Command } from 'commander';
import { SECURITY_DEFAULTS_PATH } from '#client';
import { SECURITY_DEFAULTS_WORDS } from '#domain';
import type { SecurityDefaultsResponse } from '#schema';
import { defineCommand, defineGroup, HEADINGS } from '../invocation/define.js';
import type { Invocation } from '../invocation/invocation.js';

async function show(call: Invocation): Promise<void> {
  const policy = await (await call.graph()).get<SecurityDefaultsResponse>(SECURITY_DEFAULTS_PATH);
  const state = policy.isEnabled ? `on. ${SECURITY_DEFAULTS_WORDS}` : 'off.';
  call.say(policy, `Security defaults are ${state}`);
}

export function addSecurityDefaults(program: Command): void {
  const group = defineGroup(program, {
    usage: 'security-defaults',
    about: 'Second factors for everyone, with no policy to write',
    heading: HEADINGS.directory,
  });
  defineCommand(
    group,
    { usage: 'show', about: 'Say whether they are on', examples: ['security-defaults show'] },
    show,
  );
  for (const [verb, isEnabled, about] of [
    ['enable', true, 'Turn them on. Every policy must be off'],
    ['disable', false, 'Turn them off'],
  ] as const) {
    defineCommand(
      group,
      { usage: verb, about, examples: [`security-defaults ${verb}`] },
      async (call) => {
        await call.write(await call.graph(), 'PATCH', SECURITY_DEFAULTS_PATH, { isEnabled });
        const state = isEnabled ? `on. ${SECURITY_DEFAULTS_WORDS}` : 'off.';
        call.say({ isEnabled }, `Turned security defaults ${state}`);
      },
    );
  }
}
