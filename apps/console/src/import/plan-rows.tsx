import { Text } from '@mantine/core';
import type { ReactNode } from 'react';
import { changeInWords, type Change, type Plan, type RowError } from '#user-import';
import { exportedPage } from '../parts/export-button.js';
import { Section } from '../parts/page.js';
import { Rows, type Columns } from '../parts/rows.js';
import { figure } from '../parts/wording.js';

const MOST_SHOWN = 100;

const ERRORS: Columns<RowError> = { Row: ({ row }) => row, Error: ({ message }) => message };

const CHANGES: Columns<Change> = {
  Row: ({ row }) => row,
  User: ({ name }) => name,
  Change: ({ id }) => (id ? 'Update' : 'New user'),
  Values: changeInWords,
};

interface FirstRowsProps<Item> {
  readonly title: string;
  readonly about?: string;
  readonly items: readonly Item[];
  readonly columns: Columns<Item>;
}

function FirstRows<Item>({ title, about, items, columns }: FirstRowsProps<Item>): ReactNode {
  if (items.length === 0) return null;
  return (
    <Section title={title} about={about}>
      {items.length > MOST_SHOWN && (
        <Text size="xs" c="dimmed" px="md" pb="xs">
          These are the first {MOST_SHOWN}. The export has all {figure(items.length)}.
        </Text>
      )}
      <Rows
        label={title.toLowerCase()}
        items={items.slice(0, MOST_SHOWN)}
        columns={columns}
        keyOf={(item) => items.indexOf(item)}
        empty={null}
        exported={() => [exportedPage(items, columns)]}
      />
    </Section>
  );
}

export function PlanRows({ plan, isDone }: { plan: Plan; isDone: boolean }): ReactNode {
  return (
    <>
      <FirstRows
        title="Errors"
        about="Correct these rows, and import the same sheet again."
        items={plan.errors}
        columns={ERRORS}
      />
      <FirstRows
        title={isDone ? 'Changes made' : 'Changes to make'}
        items={plan.changes}
        columns={CHANGES}
      />
    </>
  );
}
