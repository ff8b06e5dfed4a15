import { Button, Group, Modal, Stack, Text, type ButtonProps } from '@mantine/core';
import { notifications } from '@mantine/notifications';
import { IconPlus } from '@tabler/icons-react';
import { useMutation, useQueryClient } from '@tanstack/react-query';
import { useState, type ReactNode } from 'react';
import { noteFailure } from '../api/queries.js';
import { useMay, type Need } from '../session/session.js';
import { Failure } from './loaded.js';

export interface ActionProps<Result> {
  /** On the button. */
  readonly label: string;
  readonly needs?: Need;
  readonly run: (form: FormData) => Promise<Result>;
  /** With a title it asks first, in a dialog that holds the children. Without, it acts at once. */
  readonly title?: string;
  readonly about?: ReactNode;
  readonly children?: ReactNode;
  /** On the dialog's button, if not `label`. */
  readonly confirm?: string;
  /** Said once it has worked. */
  readonly done?: string;
  /** What must be seen before going on, such as a secret that is shown once. */
  readonly outcome?: (result: Result) => { title: string; content: ReactNode };
  /** Called when the dialog is finished with. */
  readonly then?: (result: Result) => unknown;
  readonly look?: 'primary' | 'danger';
  readonly small?: boolean;
  readonly icon?: ReactNode;
}

const DANGER = '#b3261e';

function announce(message: string, failed = false): void {
  notifications.show({
    message,
    color: failed ? 'red' : 'green',
    autoClose: failed ? false : 4000,
    withBorder: true,
    closeButtonProps: { 'aria-label': 'Dismiss' },
  });
}

/** A button that changes something. It is left out for a viewer whose role does not allow it. */
export function Action<Result>(props: ActionProps<Result>): ReactNode {
  const { label, title, about, children, confirm = label, done, outcome, then, look } = props;
  const allowed = useMay(props.needs);
  const queries = useQueryClient();
  // Kept from when the dialog opened, so an edit is compared with what the form began with.
  const [asking, setAsking] = useState<Pick<ActionProps<Result>, 'run'>>();
  const [result, setResult] = useState<{ value: Result }>();

  const finish = async (value: Result): Promise<void> => {
    setResult(undefined);
    if (done) announce(done);
    await then?.(value);
    // After a deletion, what this page shows is gone: it must not be asked for again.
    await queries.invalidateQueries({ refetchType: then ? 'none' : 'active' });
  };
  const mutation = useMutation({
    mutationFn: (asking ?? props).run,
    // It may hold a password or a secret.
    gcTime: 0,
    onSuccess: (value) => {
      setAsking(undefined);
      if (outcome) setResult({ value });
      else void finish(value);
    },
    onError: (error) => {
      noteFailure(error);
      if (!title) announce(error.message, true);
    },
  });
  if (!allowed) return null;

  const style: ButtonProps = {
    variant: look === 'primary' ? 'filled' : 'default',
    c: look === 'danger' ? 'var(--bad)' : undefined,
    size: props.small ? 'xs' : 'sm',
  };
  const shown = result && outcome?.(result.value);
  const press = (): void => {
    if (!title) return mutation.mutate(new FormData());
    mutation.reset();
    setAsking({ run: props.run });
  };
  const close = (): void => (result ? void finish(result.value) : setAsking(undefined));
  return (
    <>
      <Button
        {...style}
        leftSection={props.icon}
        loading={!title && mutation.isPending}
        onClick={press}
      >
        {label}
      </Button>
      <Modal
        opened={Boolean(asking ?? shown)}
        onClose={close}
        title={shown?.title ?? title}
        closeOnClickOutside={false}
        transitionProps={{ exitDuration: 0 }}
      >
        {shown ? (
          <Stack>
            {shown.content}
            <Button ml="auto" onClick={close} autoFocus>
              Done
            </Button>
          </Stack>
        ) : (
          <form
            onSubmit={(event) => {
              event.preventDefault();
              mutation.mutate(new FormData(event.currentTarget));
            }}
          >
            <Stack gap="sm">
              {about && <Text size="sm">{about}</Text>}
              {children}
              {mutation.error && <Failure error={mutation.error} />}
              <Group justify="flex-end" gap="xs" mt="xs">
                <Button variant="default" onClick={close}>
                  Cancel
                </Button>
                <Button
                  type="submit"
                  color={look === 'danger' ? DANGER : undefined}
                  loading={mutation.isPending}
                >
                  {confirm}
                </Button>
              </Group>
            </Stack>
          </form>
        )}
      </Modal>
    </>
  );
}

/** The main action of a page that lists things: adding another. */
export function Create<Result>(props: Omit<ActionProps<Result>, 'look' | 'icon'>): ReactNode {
  return <Action {...props} look="primary" icon={<IconPlus size={16} />} />;
}
