import { Button, FileButton, NativeSelect, Stack, Text } from '@mantine/core';
import { useState, type ReactNode } from 'react';
import { useParams } from 'react-router';
import { FileProblem } from '#files';
import { MOST_SHEET_BYTES } from '#sheets';
import { readDirectory, readSheet, type Directory, type Sheet } from '#user-import';
import { noteFailure } from '../api/queries.js';
import { Failure } from '../parts/loaded.js';
import { Page, Section } from '../parts/page.js';
import { ImportGraph } from './import-graph.js';
import { Review } from './review.js';

interface Opened {
  readonly key: number;
  readonly file: File;
  readonly sheet: Sheet;
  readonly directory: Directory;
}

export function ImportPage(): ReactNode {
  const { tenant } = useParams();
  const [opened, setOpened] = useState<Opened>();
  const [error, setError] = useState<Error>();
  const [isBusy, setBusy] = useState(false);
  const [choices, setChoices] = useState(0);

  const open = async (file: File | null, name?: string): Promise<void> => {
    if (!file) return;
    setOpened(undefined);
    setError(undefined);
    setBusy(true);
    try {
      const bytes = new Uint8Array(await file.slice(0, MOST_SHEET_BYTES + 1).arrayBuffer());
      const sheet = await readSheet(bytes, { sheet: name });
      const directory = await readDirectory(new ImportGraph(tenant));
      setOpened({ key: choices, file, sheet, directory });
    } catch (failure) {
      noteFailure(failure);
      setError(
        failure instanceof FileProblem
          ? new Error(`${file.name} ${failure.message}`)
          : (failure as Error),
      );
    }
    // A new input, so that the same file can be chosen again once it has been corrected.
    setChoices(choices + 1);
    setBusy(false);
  };

  return (
    <Page title="Import users" about="Nothing changes until you have seen what the sheet will do.">
      <Section
        title="Sheet"
        about="CSV, an Excel workbook (.xlsx), or Entra's bulk template."
        padded
        actions={
          <FileButton
            key={choices}
            onChange={(file) => void open(file)}
            inputProps={{ 'aria-label': 'Sheet to import' }}
          >
            {(props) => (
              <Button {...props} variant={opened ? 'default' : 'filled'} disabled={isBusy}>
                Choose a file
              </Button>
            )}
          </FileButton>
        }
      >
        <Stack gap="xs">
          <Text size="sm" role="status" style={{ overflowWrap: 'anywhere' }}>
            {opened?.file.name ??
              (isBusy ? 'Reading the sheet and the directory…' : 'No file is chosen.')}
          </Text>
          {error && <Failure error={error} />}
          {opened?.sheet.notes.map((note) => (
            <Text key={note} size="xs" c="dimmed">
              {note}
            </Text>
          ))}
          {opened && opened.sheet.others.length > 0 && (
            <NativeSelect
              label="Read another worksheet"
              maw="20rem"
              data={['', ...opened.sheet.others]}
              disabled={isBusy}
              onChange={(event) => void open(opened.file, event.currentTarget.value)}
            />
          )}
        </Stack>
      </Section>
      {opened && (
        <Review
          key={opened.key}
          sheet={opened.sheet}
          directory={opened.directory}
          onBusy={setBusy}
        />
      )}
    </Page>
  );
}
