import type { ReactNode } from 'react';
import { useNavigate } from 'react-router';
import {
  ACCESS_PATHS,
  isGuid,
  outlineChanges,
  outlineOf,
  policyBodyOf,
  policyInWords,
  STATE_WORDS,
  type PolicyState,
  type ShownPolicy,
} from '#domain';
import { hasStatus, useRead } from '../api/queries.js';
import { History } from '../history/history.js';
import { Action } from '../parts/action.js';
import { Facts } from '../parts/facts.js';
import { To, useLog, usePathId } from '../parts/links.js';
import { Loaded } from '../parts/loaded.js';
import { Page, Section } from '../parts/page.js';
import { Status } from '../parts/status.js';
import { WRITES } from '../session/needs.js';
import { outlineIn, PolicyFields } from './policy-fields.js';
import { accessPage, useEntryNames } from './rules.js';

const STATES = {
  enabled: {
    tone: 'good',
    label: 'Turn on',
    about: 'It counts from the next token on, also for those who are signed in already.',
  },
  enabledForReportingButNotEnforced: {
    tone: 'busy',
    label: 'Only report',
    about: 'It will ask nothing of anyone, and note on each sign-in what it would have done.',
  },
  disabled: { tone: 'plain', label: 'Turn off', about: 'It will be kept, and have no effect.' },
} as const;

export function PolicyStatus({ state }: { state: PolicyState }): ReactNode {
  return <Status tone={STATES[state].tone}>{STATE_WORDS[state]}</Status>;
}

function Details({ policy }: { policy: ShownPolicy }): ReactNode {
  const { id, displayName, description, state } = policy;
  const path = `${ACCESS_PATHS.policies}/${id}`;
  const outline = outlineOf(policy);
  const names = useEntryNames([outline]);
  const [navigate, list] = [useNavigate(), accessPage(useLog())];
  const needs = WRITES.conditionalAccess;
  const actions = (
    <>
      <Action
        label="Edit"
        hidden={!names.data || names.isPlaceholderData}
        needs={needs}
        title={`Edit ${displayName}`}
        confirm="Save"
        done="The policy is saved."
        run={(send, form) =>
          send('PATCH', path, policyBodyOf(outlineChanges(outline, outlineIn(form))))
        }
      >
        <PolicyFields initial={outline} names={names.data} />
      </Action>
      {Object.entries(STATES).map(([wanted, { label, about }]) => (
        <Action
          key={wanted}
          label={label}
          hidden={wanted === state}
          needs={needs}
          title={`${label}: ${displayName}`}
          about={about}
          done={`The policy is ${STATE_WORDS[wanted as PolicyState].toLowerCase()}.`}
          run={(send) => send('PATCH', path, { state: wanted })}
        />
      ))}
      <Action
        label="Delete"
        look="danger"
        needs={needs}
        title={`Delete ${displayName}?`}
        about="It cannot be restored. To keep it, turn it off instead."
        done="The policy is deleted."
        run={(send) => send('DELETE', path)}
        then={() => navigate(list, { replace: true })}
      />
    </>
  );
  return (
    <Page
      title={displayName}
      status={<PolicyStatus state={state} />}
      about={description ?? 'A conditional access policy'}
      actions={actions}
    >
      <Section title="What it does" about="It applies when all of its conditions fit." padded>
        <Loaded query={names}>{(known) => <Facts of={policyInWords(outline, known)} />}</Loaded>
      </Section>
      <History objectId={id} />
    </Page>
  );
}

export function PolicyPage(): ReactNode {
  const query = useRead<ShownPolicy>(`${ACCESS_PATHS.policies}/${usePathId()}`);
  const [id, log] = [usePathId(), useLog()];
  if (!hasStatus(query.error, 404)) {
    return <Loaded query={query}>{(policy) => <Details policy={policy} />}</Loaded>;
  }
  return (
    <Page title="No such policy" about="It may have been deleted.">
      <To page={accessPage(log)}>See the policies</To>
      {isGuid(id) && <History objectId={id} />}
    </Page>
  );
}
