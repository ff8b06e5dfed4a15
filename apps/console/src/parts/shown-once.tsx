import type { ReactNode } from 'react';
import { Copyable, Facts } from './facts.js';
import { Notice } from './status.js';

export function ShownOnce({ values }: { values: Readonly<Record<string, string>> }): ReactNode {
  const facts = Object.entries(values).map(([name, value]): [string, ReactNode] => [
    name,
    <Copyable key={name} value={value} what={name} />,
  ]);
  return (
    <>
      <Notice tone="warn" title="Copy what you need now. No secret can be shown again." />
      <Facts of={Object.fromEntries(facts)} />
    </>
  );
}
