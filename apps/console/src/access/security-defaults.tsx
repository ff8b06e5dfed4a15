import { Text } from '@mantine/core';
import { IconAlertTriangle } from '@tabler/icons-react';
import type { ReactNode } from 'react';
import { ACCESS_PATHS, SECURITY_DEFAULTS_WORDS } from '#domain';
import { Action } from '../parts/action.js';
import { To, useLog } from '../parts/links.js';
import { Loaded } from '../parts/loaded.js';
import { Section } from '../parts/page.js';
import { Notice } from '../parts/status.js';
import { WRITES } from '../session/needs.js';
import { accessPage, usePolicies, useSecurityDefaults } from './rules.js';

function Switch({ isOn, hidden }: { isOn: boolean; hidden: boolean }): ReactNode {
  const state = isOn ? 'off' : 'on';
  return (
    <Action
      label={`Turn ${state} security defaults`}
      small
      hidden={hidden}
      look={isOn ? undefined : 'primary'}
      needs={WRITES.conditionalAccess}
      title={`Turn ${state} security defaults?`}
      about={
        isOn
          ? 'A password alone will be enough for everyone, until a policy asks for more.'
          : `${SECURITY_DEFAULTS_WORDS} Whoever has no second factor, administrators too, sets one up at their next sign-in. An administrator who has not used theirs must sign in to the console again.`
      }
      confirm={`Turn ${state}`}
      done={`Security defaults are ${state}.`}
      run={(send) => send('PATCH', ACCESS_PATHS.securityDefaults, { isEnabled: !isOn })}
    />
  );
}

/** Both are unknown until they have been read. */
function useProtection(): { isUnprotected: boolean; mayTurnOn: boolean } {
  const states = usePolicies().data?.value.map(({ state }) => state);
  const isOff = useSecurityDefaults().data?.isEnabled === false;
  return {
    isUnprotected: isOff && states?.includes('enabled') === false,
    mayTurnOn: isOff && states?.every((state) => state === 'disabled') === true,
  };
}

/** Urges security defaults on a tenant that has neither them nor a policy that is on. */
export function UnprotectedNotice(): ReactNode {
  const { isUnprotected, mayTurnOn } = useProtection();
  const page = accessPage(useLog());
  if (!isUnprotected) return null;
  return (
    <Notice
      tone="warn"
      title="A password alone is enough to sign in"
      action={<Switch isOn={false} hidden={!mayTurnOn} />}
    >
      {mayTurnOn
        ? 'Security defaults give everyone a second factor. For finer rules, use '
        : 'No policy is on, and report-only asks nothing of anyone. Turn one on under '}
      <To page={page}>conditional access</To>.
    </Notice>
  );
}

export function UnprotectedBadge(): ReactNode {
  return (
    useProtection().isUnprotected && <IconAlertTriangle size={16} color="var(--warn)" aria-hidden />
  );
}

export function SecurityDefaults(): ReactNode {
  const query = useSecurityDefaults();
  const { isUnprotected, mayTurnOn } = useProtection();
  const isOn = query.data?.isEnabled === true;
  return (
    <Section
      title="Security defaults"
      about={SECURITY_DEFAULTS_WORDS}
      padded
      actions={<Switch isOn={isOn} hidden={!isOn && !mayTurnOn} />}
    >
      <Loaded query={query}>
        {() =>
          isUnprotected ? (
            <Notice tone="warn" title="A password alone is enough to sign in">
              {mayTurnOn
                ? 'Turn on security defaults, unless you are about to write policies of your own.'
                : 'Turn a policy on, or turn them all off and use security defaults.'}
            </Notice>
          ) : (
            <Text size="sm">
              {isOn
                ? 'They are on. Policies must stay off until you turn them off.'
                : 'They are off, and cannot be on beside a policy that is on or reports.'}
            </Text>
          )
        }
      </Loaded>
    </Section>
  );
}
