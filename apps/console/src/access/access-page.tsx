import { Button } from '@mantine/core';
import type { ReactNode } from 'react';
import { Link, useNavigate } from 'react-router';
import {
  ACCESS_PATHS,
  completeOutline,
  outlineOf,
  policyBodyOf,
  policyInWords,
  type ShownPolicy,
} from '#domain';
import { Create } from '../parts/action.js';
import { ObjectLink, useLog } from '../parts/links.js';
import { Loaded } from '../parts/loaded.js';
import { Page, Section } from '../parts/page.js';
import { Rows } from '../parts/rows.js';
import { WRITES } from '../session/needs.js';
import { Locations } from './locations.js';
import { outlineIn, PolicyFields } from './policy-fields.js';
import { PolicyStatus } from './policy-page.js';
import { accessPage, useEntryNames, usePolicies, useSecurityDefaults } from './rules.js';
import { SecurityDefaults } from './security-defaults.js';

const MOST_IN_A_CELL = 3;

function PolicyRows({ policies }: { policies: readonly ShownPolicy[] }): ReactNode {
  return (
    <Loaded query={useEntryNames(policies.map(outlineOf))} inset>
      {(names) => (
        <Rows
          label="policies"
          items={policies.map((policy) => ({
            ...policy,
            ...policyInWords(outlineOf(policy), names, MOST_IN_A_CELL),
          }))}
          keyOf={({ id }) => id}
          empty="There are no policies. A new one can begin from a template."
          columns={{
            Name: ({ id, displayName }) => (
              <ObjectLink type="conditionalAccessPolicy" id={id} name={displayName} />
            ),
            State: ({ state }) => <PolicyStatus state={state} />,
            Who: ({ Who }) => Who,
            What: ({ What }) => What,
            Where: ({ Where }) => Where,
            Clients: ({ Clients }) => Clients,
            Then: ({ Then }) => Then,
          }}
        />
      )}
    </Loaded>
  );
}

export function AccessPage(): ReactNode {
  const [navigate, page] = [useNavigate(), accessPage(useLog())];
  const hasDefaults = useSecurityDefaults().data?.isEnabled;
  const initial = completeOutline({ grant: 'mfa', state: hasDefaults ? 'disabled' : undefined });
  return (
    <Page
      title="Conditional access"
      about="Who must use a second factor, who is blocked, and how often they sign in."
      actions={
        <>
          <Button component={Link} to={`${page}/what-if`} variant="default">
            What If
          </Button>
          <Create<ShownPolicy>
            label="New policy"
            needs={WRITES.conditionalAccess}
            title="New policy"
            about={hasDefaults && 'Security defaults are on, so it must stay off for now.'}
            confirm="Create"
            done="The policy is created."
            run={(send, form) => send('POST', ACCESS_PATHS.policies, policyBodyOf(outlineIn(form)))}
            then={({ id }) => navigate(`${page}/${id}`)}
          >
            <PolicyFields initial={initial} isNew />
          </Create>
        </>
      }
    >
      <SecurityDefaults />
      <Section title="Policies" about="Every policy that applies must be met, and a block wins.">
        <Loaded query={usePolicies()} inset>
          {({ value }) => <PolicyRows policies={value} />}
        </Loaded>
      </Section>
      <Locations />
    </Page>
  );
}
