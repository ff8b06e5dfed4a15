import { Button } from '@mantine/core';
import { IconPlus } from '@tabler/icons-react';
import { useRef, useState, type ReactNode } from 'react';
import { useParams } from 'react-router';
import { noteFailure, queryClient } from '../api/queries.js';
import { SLOW_MS } from '../api/slow-reads.js';
import { useReaches } from '../session/reach.js';
import { useMay, type Need } from '../session/session.js';
import { ActionDialog, isRepeatedClick, type DialogContent, type Stage } from './action-dialog.js';
import { announce } from './announce.js';
import { useIsShown } from './is-shown.js';
import { REPEAT_MS } from './outcomes.js';
import { perform, type Task } from './perform.js';

export interface ActionProps<Result> extends DialogContent, Task<Result> {
  readonly needs?: Need;
  /** The id of an object all of whose permissions the viewer must hold too. */
  readonly over?: string;
  /** The button is left out, but a dialog that is open stays until it is finished. */
  readonly hidden?: boolean;
  readonly small?: boolean;
  readonly icon?: ReactNode;
}

/** A refusal often means that the page is out of date, and a lost answer may hide a change. */
function refresh(): void {
  void queryClient.invalidateQueries();
}

/** A button that changes something. It is left out for a viewer whom the server would refuse. */
export function Action<Result>(props: ActionProps<Result>): ReactNode {
  const { tenant } = useParams();
  const isPermitted = useMay(props.needs);
  const reaches = useReaches(isPermitted ? props.over : undefined);
  // The dialog keeps the props that it opened with. So it says what it will do, however the page
  // changes behind it, and an edit is compared with the values that the form was filled from.
  const [opened, setOpened] = useState<ActionProps<Result>>();
  const [stage, setStage] = useState<Stage>('idle');
  const [error, setError] = useState<Error>();
  // State changes only at the next render, which a second Enter can come before.
  const now = useRef({ isRunning: false, isOpen: false });
  const withdrawFailure = useRef<() => void>(undefined);
  const isShown = useIsShown();

  const open = (content: ActionProps<Result> | undefined): void => {
    now.current.isOpen = content !== undefined;
    setOpened(content);
    setError(undefined);
  };
  const start = async (task: ActionProps<Result>, form: FormData): Promise<void> => {
    const { current } = now;
    if (current.isRunning) return;
    current.isRunning = true;
    setStage('running');
    setError(undefined);
    withdrawFailure.current?.();
    const timer = setTimeout(() => setStage('slow'), SLOW_MS);
    // A button that has no dialog may turn into its opposite, so it stays locked for a moment.
    const settled = !task.title && new Promise((resolve) => setTimeout(resolve, REPEAT_MS));
    try {
      await perform(task, { tenant, form, isStillShown: isShown });
      open(undefined);
    } catch (failure) {
      noteFailure(failure);
      if (current.isOpen && isShown()) {
        setError(failure as Error);
      } else {
        withdrawFailure.current = announce(
          'failed',
          `${task.label}: ${(failure as Error).message}`,
        );
        refresh();
      }
    }
    if (settled) await settled;
    clearTimeout(timer);
    current.isRunning = false;
    setStage('idle');
  };

  if (!isPermitted || !reaches) return null;
  return (
    <>
      {!props.hidden && (
        <Button
          variant={props.look === 'primary' ? 'filled' : 'default'}
          c={props.look === 'danger' ? 'var(--bad)' : undefined}
          size={props.small ? 'xs' : 'sm'}
          leftSection={props.icon}
          loading={stage !== 'idle' && !opened}
          onClick={(event) => {
            if (isRepeatedClick(event)) return;
            if (props.title) open(props);
            else void start(props, new FormData());
          }}
        >
          {props.label}
        </Button>
      )}
      <ActionDialog
        content={opened}
        stage={stage}
        error={error}
        submit={(form) => opened && void start(opened, form)}
        close={() => {
          if (error) refresh();
          open(undefined);
        }}
      />
    </>
  );
}

/** The main action of a page that lists things: adding another. */
export function Create<Result>(props: Omit<ActionProps<Result>, 'look' | 'icon'>): ReactNode {
  return <Action {...props} look="primary" icon={<IconPlus size={16} />} />;
}
