import { NativeSelect, SimpleGrid } from '@mantine/core';
import type { ReactNode } from 'react';
import type { DateOrder } from '#files';
import {
  labelOf,
  TARGETS,
  type Column,
  type Directory,
  type PlanOptions,
  type Target,
} from '#user-import';
import { Section } from '../parts/page.js';

const USES = [
  { value: '', label: 'Not used' },
  ...TARGETS.map((value) => ({ value, label: labelOf(value) })),
];

const ORDERS = [
  { value: '', label: 'As the other dates show' },
  { value: 'dmy', label: '1 February: the day is first' },
  { value: 'mdy', label: 'January 2: the month is first' },
];

export interface Choices extends PlanOptions {
  readonly columns: readonly Column[];
}

interface ColumnFieldsProps {
  readonly choices: Choices;
  readonly domains: Directory['domains'];
  readonly change: (choices: Choices) => void;
}

export function ColumnFields({ choices, domains, change }: ColumnFieldsProps): ReactNode {
  const { columns, domain = '', dateOrder = '' } = choices;
  const assign = (at: number, target: Target | undefined): void =>
    change({
      ...choices,
      columns: columns.map((column, index) => (index === at ? { ...column, target } : column)),
    });
  const verified = domains.filter(({ isVerified }) => isVerified).map(({ id }) => id);
  return (
    <Section title="Columns" about="What each column is read as. Correct any that is wrong." padded>
      <SimpleGrid cols={{ base: 1, xs: 2, md: 4 }} verticalSpacing="sm">
        {columns.map(({ heading, target = '' }, at) => (
          <NativeSelect
            key={at}
            label={heading || `Column ${at + 1}`}
            data={USES}
            value={target}
            onChange={(event) =>
              assign(at, (event.currentTarget.value || undefined) as Target | undefined)
            }
          />
        ))}
      </SimpleGrid>
      <SimpleGrid cols={{ base: 1, xs: 2 }} verticalSpacing="sm" mt="lg">
        <NativeSelect
          label="Domain of the user names"
          data={[{ value: '', label: 'As in the sheet' }, ...verified]}
          value={domain}
          onChange={(event) =>
            change({ ...choices, domain: event.currentTarget.value || undefined })
          }
        />
        <NativeSelect
          label="A date such as 01/02/2030 means"
          data={ORDERS}
          value={dateOrder}
          onChange={(event) =>
            change({
              ...choices,
              dateOrder: (event.currentTarget.value || undefined) as DateOrder | undefined,
            })
          }
        />
      </SimpleGrid>
    </Section>
  );
}
