import type { ReactNode } from 'react';
import { changeInWords, warningsOf, type Change, type Plan, type RowError } from '#user-import';
import { FirstRows } from '../parts/first-rows.js';
import type { Columns } from '../parts/rows.js';

const ERRORS: Columns<RowError> = { Row: ({ row }) => row, Error: ({ message }) => message };

const WARNINGS: Columns<RowError> = { Row: ({ row }) => row, Warning: ({ message }) => message };

const CHANGES: Columns<Change> = {
  Row: ({ row }) => row,
  User: ({ name }) => name,
  Change: ({ id }) => (id ? 'Update' : 'New user'),
  Values: changeInWords,
};

export function PlanRows({ plan, isDone }: { plan: Plan; isDone: boolean }): ReactNode {
  return (
    <>
      <FirstRows
        title="Errors"
        about="Correct these rows, and import the same sheet again."
        items={plan.errors}
        columns={ERRORS}
      />
      <FirstRows title="Warnings" items={warningsOf(plan, isDone)} columns={WARNINGS} />
      <FirstRows
        title={isDone ? 'Changes made' : 'Changes to make'}
        items={plan.changes}
        columns={CHANGES}
      />
    </>
  );
}
