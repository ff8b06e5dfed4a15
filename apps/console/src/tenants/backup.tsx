import { Text, TextInput } from '@mantine/core';
import { useRef, useState, type ReactNode } from 'react';
import { useNavigate } from 'react-router';
import { MOST_BACKUP_BYTES } from '#domain';
import type { TenantRestoreResponse } from '#schema';
import { exchange, request } from '../api/client.js';
import type { Send } from '../api/writes.js';
import { Action } from '../parts/action.js';
import { downloadFile } from '../parts/download.js';
import { textOf } from '../parts/form-values.js';
import { logPage } from '../parts/links.js';
import { Failure, Loading } from '../parts/loaded.js';
import { Section } from '../parts/page.js';
import { Notice } from '../parts/status.js';
import { Time } from '../parts/time.js';
import { useMay } from '../session/session.js';
import { controlPath } from '../sync/statuses.js';

const RESTORED = {
  done: 'The tenant is restored. Its users must sign in again.',
  pending:
    'The tenant is restored, but sign-in does not follow the backup until SYNC has rebuilt the tenant.',
};

function requireSmall(file: File): File {
  if (file.size <= MOST_BACKUP_BYTES) return file;
  throw new Error(
    `The file is over ${MOST_BACKUP_BYTES / 2 ** 20} MiB. Restore it with "tenantry restore", which has no limit.`,
  );
}

function upload(send: Send, form: FormData, path: string): Promise<TenantRestoreResponse> {
  return send('POST', path, requireSmall(form.get('file') as File));
}

/** The name cannot be typed before the server has checked the file and said how old it is. */
function Confirmation({ id, domain }: { id: string; domain: string }): ReactNode {
  const [found, setFound] = useState<'checking' | Error | TenantRestoreResponse>();
  const latest = useRef<File>(undefined);
  const check = async (file: File | undefined): Promise<void> => {
    latest.current = file;
    setFound(file && 'checking');
    if (!file) return;
    const path = `${controlPath(id)}/restore?dryRun=true`;
    const outcome = await Promise.resolve()
      .then(() => request<TenantRestoreResponse>('POST', path, { body: requireSmall(file) }))
      .catch((failure: Error) => failure);
    if (latest.current === file) setFound(outcome);
  };
  return (
    <>
      <TextInput
        name="file"
        type="file"
        label="Backup file"
        required
        onChange={(event) => void check(event.currentTarget.files?.[0])}
      />
      {found === 'checking' && <Loading />}
      {found instanceof Error && <Failure error={found} />}
      {typeof found === 'object' && 'createdAt' in found && (
        <>
          <Notice
            tone="warn"
            title={
              <>
                Every change since <Time at={found.createdAt} /> will be lost, with its history.
              </>
            }
          >
            Passwords, credentials and people that were removed or purged since then come back.
          </Notice>
          <TextInput
            name="domain"
            label={`Type ${domain} to confirm`}
            required
            autoComplete="off"
          />
        </>
      )}
    </>
  );
}

export function Backup({ id, domain }: { id: string; domain: string }): ReactNode {
  if (!useMay('operator')) return null;
  const save = async (): Promise<void> => {
    const { result } = await exchange<Blob>('GET', `${controlPath(id)}/backup`, {});
    downloadFile(`${domain}-${new Date().toISOString().slice(0, 10)}.backup`, result);
  };
  const restore = async (send: Send, form: FormData): Promise<void> => {
    if (textOf(form, 'domain').toLowerCase() !== domain) {
      throw new Error(`Choose a backup of this tenant, and then type ${domain}.`);
    }
    await upload(send, form, `${controlPath(id)}/restore?replace=true`);
  };
  const actions = (
    <>
      <Action small label="Download backup" run={save} />
      <Action
        small
        label="Restore backup"
        look="danger"
        title={`Restore ${domain}?`}
        about="The other tenants stay as they are. To undo a mistake, a rollback loses less."
        {...RESTORED}
        run={restore}
      >
        <Confirmation id={id} domain={domain} />
      </Action>
    </>
  );
  return (
    <Section title="Backup" padded actions={actions}>
      <Text size="sm">
        A backup holds this tenant’s whole log, and restores only into this installation. Its
        secrets are sealed, but its personal data can be read.
      </Text>
    </Section>
  );
}

/** It replaces nothing, so the server refuses it for a tenant that is still there. */
export function RestoreTenant(): ReactNode {
  const navigate = useNavigate();
  return (
    <Action<TenantRestoreResponse>
      label="Restore a deleted tenant"
      title="Restore a deleted tenant"
      about="To restore a tenant that is still here, open its Settings."
      confirm="Restore"
      {...RESTORED}
      run={(send, form) => upload(send, form, `${controlPath(textOf(form, 'domain'))}/restore`)}
      then={({ tenantId }) => navigate(logPage(tenantId))}
    >
      <TextInput name="domain" label="Its domain or id" required data-autofocus />
      <TextInput name="file" type="file" label="Backup file" required />
    </Action>
  );
}
