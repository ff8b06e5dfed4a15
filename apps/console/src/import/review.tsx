import { Button, Group, Progress, Stack, Text } from '@mantine/core';
import { useMemo, useRef, useState, type ReactNode } from 'react';
import { useParams } from 'react-router';
import { FileProblem } from '#files';
import { csvFile } from '#sheets';
import {
  PASSWORD_HEADINGS,
  passwordsOf,
  planImport,
  runImport,
  summaryOf,
  type Directory,
  type Outcome,
  type Plan,
  type Sheet,
} from '#user-import';
import { queryClient } from '../api/queries.js';
import { isRepeatedClick } from '../parts/action-dialog.js';
import { announce } from '../parts/announce.js';
import { downloadCsv } from '../parts/download.js';
import { useIsShown } from '../parts/is-shown.js';
import { holdPage } from '../parts/outcomes.js';
import { Section } from '../parts/page.js';
import { NOT_LIVE } from '../parts/perform.js';
import { Notice } from '../parts/status.js';
import { ColumnFields, type Choices } from './column-fields.js';
import { ImportGraph } from './import-graph.js';
import { PlanRows } from './plan-rows.js';

interface ReviewProps {
  readonly sheet: Sheet;
  readonly directory: Directory;
  readonly onBusy: (isBusy: boolean) => void;
}

function planOf({ rows }: Sheet, directory: Directory, choices: Choices): Plan | FileProblem {
  try {
    return planImport({ rows, columns: choices.columns }, directory, choices);
  } catch (error) {
    if (error instanceof FileProblem) return error;
    throw error;
  }
}

function Result({ outcome }: { outcome: Outcome & { isPending: boolean } }): ReactNode {
  const { stopped, errors, isPending } = outcome;
  const tone = stopped ? 'bad' : errors.length > 0 || isPending ? 'warn' : 'good';
  return (
    <Notice tone={tone} role="status" title={summaryOf(outcome, true)}>
      {stopped && (
        <Text size="sm">
          The import is not finished. {stopped} Choose the file again to do the rest.
        </Text>
      )}
      {isPending && <Text size="sm">{NOT_LIVE}</Text>}
    </Notice>
  );
}

/** The dry run, and then the import. Passwords are saved first, so that a closed tab loses none. */
export function Review({ sheet, directory, onBusy }: ReviewProps): ReactNode {
  const { tenant } = useParams();
  const [choices, setChoices] = useState<Choices>({ columns: sheet.columns });
  const plan = useMemo(() => planOf(sheet, directory, choices), [sheet, directory, choices]);
  const [saved, setSaved] = useState<Plan>();
  const [percent, setPercent] = useState<number>();
  const [outcome, setOutcome] = useState<Outcome & { isPending: boolean }>();
  const now = useRef({ isStarted: false, isStopped: false });
  const isShown = useIsShown();

  const fields = percent === undefined && (
    <ColumnFields choices={choices} domains={directory.domains} change={setChoices} />
  );
  if (plan instanceof FileProblem) {
    return (
      <>
        {fields}
        <Notice tone="bad" role="alert" title={`The sheet ${plan.message}`} />
      </>
    );
  }
  const passwords = passwordsOf(plan.changes);
  const isKept = passwords.length === 0 || saved === plan;
  const save = (): void => {
    downloadCsv('first passwords', csvFile([PASSWORD_HEADINGS, ...passwords]));
    setSaved(plan);
  };
  const start = async (): Promise<void> => {
    const { current } = now;
    if (current.isStarted) return;
    current.isStarted = true;
    const [graph, release] = [new ImportGraph(tenant), holdPage()];
    setPercent(0);
    onBusy(true);
    const result = await runImport(plan, graph, {
      onProgress: (done, total) => setPercent((100 * done) / total),
      shouldStop: () => current.isStopped || !isShown(),
    }).finally(release);
    setOutcome({ ...result, isPending: graph.isPending });
    onBusy(false);
    if (!isShown()) {
      announce(
        'pending',
        `The import ${result.stopped ? 'stopped when you left its page' : 'has ended'}: ${summaryOf(result, true)}`,
      );
    }
    void queryClient.invalidateQueries();
  };

  return (
    <>
      {fields}
      <Section title="Import" padded>
        <Stack gap="sm">
          {outcome ? (
            <Result outcome={outcome} />
          ) : (
            <Text size="sm" fw={600}>
              {summaryOf(plan, false)}
            </Text>
          )}
          {percent !== undefined && !outcome && (
            <Progress value={percent} aria-label="Progress of the import" />
          )}
          {passwords.length > 0 && (
            <Text size="sm">
              New users sign in with a first password, and then choose their own.{' '}
              {isKept
                ? 'Keep the file that you saved last'
                : 'Save the passwords before you import'}
              : they cannot be shown once you leave this page.
            </Text>
          )}
          <Group gap="xs">
            {passwords.length > 0 && (
              <Button
                variant={isKept ? 'default' : 'filled'}
                onClick={(event) => isRepeatedClick(event) || save()}
              >
                Save first passwords
              </Button>
            )}
            {percent === undefined && (
              <Button disabled={!isKept || plan.changes.length === 0} onClick={() => void start()}>
                Import
              </Button>
            )}
            {percent !== undefined && !outcome && (
              <Button
                variant="default"
                onClick={(event) => (now.current.isStopped ||= !isRepeatedClick(event))}
              >
                Stop
              </Button>
            )}
          </Group>
        </Stack>
      </Section>
      <PlanRows plan={outcome ?? plan} isDone={outcome !== undefined} />
    </>
  );
}
