import { Stack, Text } from '@mantine/core';
import { useEffect, useRef, type ReactNode } from 'react';
import { groupTypesFor, progressInWords } from '#domain';
import type { GroupResponse } from '#schema';
import { LIVE, queryClient, useRead } from '../api/queries.js';
import { Action } from '../parts/action.js';
import { textOf } from '../parts/form-values.js';
import { Loaded } from '../parts/loaded.js';
import { Section } from '../parts/page.js';
import { WRITES } from '../session/needs.js';
import { RuleField } from './rule-field.js';

export function EditRule({ group }: { group: GroupResponse }): ReactNode {
  const { id, membershipRule: rule, groupTypes } = group;
  return (
    <Action
      label={rule ? 'Edit rule' : 'Use a rule'}
      small={Boolean(rule)}
      needs={WRITES.group}
      over={id}
      title={rule ? 'Edit the rule' : 'Choose the members by a rule'}
      about="Members who do not meet the rule will be removed, and users who do will be added."
      confirm="Save"
      done="The rule is saved."
      run={(send, form) => {
        const membershipRule = textOf(form, 'membershipRule');
        const changes = { membershipRule, groupTypes: groupTypesFor(membershipRule, groupTypes) };
        return send('PATCH', `groups/${id}`, membershipRule === rule ? {} : changes);
      }}
    >
      <RuleField rule={rule} required />
    </Action>
  );
}

function Progress({ id }: { id: string }): ReactNode {
  const query = useRead<GroupResponse>(`groups/${id}?$select=membershipRuleProcessingStatus`, LIVE);
  const status = query.data?.membershipRuleProcessingStatus?.status;
  const before = useRef(status);
  // The members that the page shows were read before the rule had finished.
  useEffect(() => {
    if (before.current === 'Running') void queryClient.invalidateQueries();
    before.current = status;
  }, [status]);
  return (
    <Loaded query={query}>
      {({ membershipRuleProcessingStatus: progress }) => (
        <Text size="sm" role="status">
          {progress && progressInWords(progress)}
        </Text>
      )}
    </Loaded>
  );
}

export function GroupRule({ group }: { group: GroupResponse }): ReactNode {
  const path = `groups/${group.id}`;
  const isPaused = group.membershipRuleProcessingState === 'Paused';
  const action = { small: true, needs: WRITES.group, over: group.id };
  return (
    <Section
      title="Rule"
      padded
      actions={
        <>
          <EditRule group={group} />
          <Action
            {...action}
            label={isPaused ? 'Resume' : 'Pause'}
            done={isPaused ? 'The rule is resumed.' : 'The rule is paused.'}
            run={(send) =>
              send('PATCH', path, { membershipRuleProcessingState: isPaused ? 'On' : 'Paused' })
            }
          />
          <Action
            {...action}
            label="Remove rule"
            look="danger"
            title="Remove the rule?"
            about="The group keeps its members, and from then on they are added and removed by hand."
            done="The rule is removed."
            run={(send) =>
              send('PATCH', path, { groupTypes: groupTypesFor(null, group.groupTypes) })
            }
          />
        </>
      }
    >
      <Stack gap="xs">
        <span className="literal">{group.membershipRule}</span>
        <Progress id={group.id} />
      </Stack>
    </Section>
  );
}
