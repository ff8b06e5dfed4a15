import { NativeSelect, Text, TextInput } from '@mantine/core';
import type { ReactNode } from 'react';
import { useSearchParams } from 'react-router';
import { auditFilterOf, modificationInWords } from '#domain';
import type { AuditTargetResponse, DirectoryAuditResponse as Audit } from '#schema';
import { withQuery } from '../api/client.js';
import { None } from '../parts/facts.js';
import { textOf } from '../parts/form-values.js';
import { ObjectLink } from '../parts/links.js';
import { PagedRows } from '../parts/listing.js';
import { Page } from '../parts/page.js';
import type { Columns } from '../parts/rows.js';
import { Status } from '../parts/status.js';
import { Time } from '../parts/time.js';
import { actorInWords } from '../parts/wording.js';
import { FilterForm } from './filter-form.js';
import { PeriodFields, periodIn, usePeriod } from './period.js';

const RESULTS = [
  { value: '', label: 'Any' },
  { value: 'success', label: 'Done' },
  { value: 'failure', label: 'Refused' },
];

function Actor({ actor, initiatedBy: { user, app } }: Audit): ReactNode {
  if (user) return <Target {...user} type="User" />;
  if (!app?.servicePrincipalId) return actorInWords(actor);
  return <ObjectLink type="servicePrincipal" id={actor} name={app.displayName} />;
}

function Target(target: Omit<AuditTargetResponse, 'modifiedProperties'>): ReactNode {
  const { id, type, displayName, userPrincipalName } = target;
  const name = displayName ?? (type === 'User' ? 'A purged user' : null);
  return (
    <div title={userPrincipalName ?? id}>
      <ObjectLink type={type === 'Role' ? 'directoryRole' : type} id={id} name={name} />
    </div>
  );
}

function Activity({ activityDisplayName, targetResources, correlationId }: Audit): ReactNode {
  const values = targetResources
    .flatMap(({ modifiedProperties }) => modifiedProperties)
    .map((each): [string, string] => [each.displayName, modificationInWords(each)]);
  return (
    <details>
      <summary>{activityDisplayName}</summary>
      {[...values, ['Correlation id', correlationId]].map(([name, text]) => (
        <Text key={name} size="xs" mt={4} style={{ overflowWrap: 'anywhere' }}>
          <None>{name}:</None> {text}
        </Text>
      ))}
    </details>
  );
}

function Result({ result, resultReason }: Audit): ReactNode {
  if (result === 'success') return <Status tone="good">Done</Status>;
  return (
    <>
      <Status tone="bad">Refused</Status>
      <Text size="xs" c="dimmed">
        {resultReason}
      </Text>
    </>
  );
}

const COLUMNS: Columns<Audit> = {
  When: ({ activityDateTime }) => <Time at={activityDateTime} />,
  Activity: (entry) => <Activity {...entry} />,
  Target: ({ targetResources: targets }) =>
    targets[0] && targets.map((target) => <Target key={target.id} {...target} />),
  Actor: (entry) => <Actor {...entry} />,
  Result: (entry) => <Result {...entry} />,
};

function searchIn(form: FormData): object {
  const [actor, target, result] = ['actor', 'target', 'result'].map((name) => textOf(form, name));
  return { ...periodIn(form), actor, target, result };
}

export function AuditPage(): ReactNode {
  const [parameters] = useSearchParams();
  const [actor, target] = [parameters.get('actor') ?? '', parameters.get('target') ?? ''];
  const result = (['success', 'failure'] as const).find((is) => is === parameters.get('result'));
  const $filter = auditFilterOf({ ...usePeriod(), actor, target, result });
  const name = { placeholder: 'Whole name or id', maxLength: 256, flex: '1 1 9rem' };
  return (
    <Page
      title="Audit log"
      about="Every change, and the latest refused writes. Open an activity for its old and new values."
    >
      <div className="card">
        <FilterForm read={searchIn}>
          <PeriodFields />
          <TextInput {...name} name="actor" label="Actor" defaultValue={actor} />
          <TextInput {...name} name="target" label="Target" defaultValue={target} />
          <NativeSelect name="result" label="Result" data={RESULTS} defaultValue={result} />
        </FilterForm>
        <PagedRows<Audit>
          path={withQuery('auditLogs/directoryAudits', { $filter })}
          label="audit entries"
          empty="No entry matches."
          columns={COLUMNS}
        />
      </div>
    </Page>
  );
}
