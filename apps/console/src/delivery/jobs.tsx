import type { ReactNode } from 'react';
import type { DeliveryStatusResponse } from '#schema';
import { NamedLink } from '../parts/named-link.js';
import { Section } from '../parts/page.js';
import { Rows } from '../parts/rows.js';
import { ResumeFeed, statusColumns } from './feed-status.js';

export function Jobs({ status }: { status: DeliveryStatusResponse }): ReactNode {
  const { delivering, value } = status;
  return (
    <Section title="Provisioning jobs" about="Each keeps an application's accounts in step.">
      <Rows
        label="provisioning jobs"
        items={value.filter(({ kind }) => kind === 'provisioning')}
        keyOf={({ id }) => id}
        empty="There are no provisioning jobs."
        columns={{
          Application: ({ name, servicePrincipalId: id }) =>
            id ? <NamedLink type="servicePrincipal" id={id} /> : name,
          ...statusColumns(delivering),
          Actions: (feed) => <ResumeFeed feed={feed} delivering={delivering} />,
        }}
      />
    </Section>
  );
}
