import { useEffect, useRef, useState } from 'react';
import { useParams } from 'react-router';
import type { ProvisioningFinding, ProvisioningFindingsResponse } from '#schema';
import { request } from '../api/client.js';
import { noteFailure } from '../api/queries.js';

/** A first preview can find a difference for every user. All are counted, and this many are kept. */
export const MOST_KEPT = 200;

export type ComparisonKind = 'preview' | 'reconcile' | 'repair';

export interface Comparison {
  readonly kind: ComparisonKind;
  readonly stage: 'running' | 'stopped' | 'finished';
  readonly examined: number;
  readonly counts: Partial<Record<ProvisioningFinding['action'], number>>;
  readonly findings: readonly ProvisioningFinding[];
  readonly repairRequested?: boolean;
  readonly error?: Error;
}

/** What is removed comes first, so that no number of new accounts can hide it. */
const ORDER: readonly ProvisioningFinding['action'][] = [
  'delete',
  'disable',
  'failure',
  'update',
  'create',
  'unmanaged',
];

function withPart(before: Comparison, part: ProvisioningFindingsResponse): Comparison {
  const counts = { ...before.counts };
  for (const { action } of part.value) counts[action] = (counts[action] ?? 0) + 1;
  const findings = [...before.findings, ...part.value]
    .sort((a, b) => ORDER.indexOf(a.action) - ORDER.indexOf(b.action))
    .slice(0, MOST_KEPT);
  const { repairRequested, next, examined } = part;
  const stage = next ? 'running' : 'finished';
  return {
    ...before,
    stage,
    counts,
    findings,
    repairRequested,
    examined: before.examined + examined,
  };
}

interface ComparisonControls {
  readonly comparison: Comparison | undefined;
  readonly start: (kind: ComparisonKind) => Promise<void>;
  readonly stop: () => void;
}

/** The server compares one part for each request. Leaving the page stops the comparison. */
export function useComparison(jobPath: string): ComparisonControls {
  const { tenant } = useParams();
  const [comparison, setComparison] = useState<Comparison>();
  const running = useRef<AbortController>(undefined);
  const stop = (): void => running.current?.abort();
  useEffect(() => () => running.current?.abort(), []);

  const start = async (kind: ComparisonKind): Promise<void> => {
    if (running.current) return;
    const { signal } = (running.current = new AbortController());
    const path = `${jobPath}/${kind === 'preview' ? kind : 'reconcile'}`;
    let known: Comparison = { kind, stage: 'running', examined: 0, counts: {}, findings: [] };
    try {
      for (let next: string | undefined; known.stage === 'running';) {
        setComparison(known);
        const body = { next, repair: kind === 'repair' || undefined };
        const options = { tenant, body, signal };
        const part = await request<ProvisioningFindingsResponse>('POST', path, options);
        [known, next] = [withPart(known, part), part.next ?? undefined];
      }
    } catch (error) {
      noteFailure(error);
      known = { ...known, stage: 'stopped', error: signal.aborted ? undefined : (error as Error) };
    }
    running.current = undefined;
    setComparison(known);
  };
  return { comparison, start, stop };
}
