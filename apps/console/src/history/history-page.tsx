import { Button, Group, TextInput } from '@mantine/core';
import type { ReactNode } from 'react';
import { useSearchParams } from 'react-router';
import { isGuid, RESTORABLE_TYPES, SYSTEM_LOG } from '#domain';
import { useMatches, type Kind, type Match } from '../api/matches.js';
import { None } from '../parts/facts.js';
import { textOf } from '../parts/form-values.js';
import { historyPage, To, useLog } from '../parts/links.js';
import { Loaded } from '../parts/loaded.js';
import { Page } from '../parts/page.js';
import { Rows } from '../parts/rows.js';
import { distinctionOf, inWords } from '../parts/wording.js';
import { comparePage } from '../past/addresses.js';
import { Events } from './history.js';

const IN_A_TENANT: readonly Kind[] = [...RESTORABLE_TYPES, 'directoryRole', 'domain'];

/** Shows the history of the one object that has the name, or else a choice. */
function Named({ text }: { text: string }): ReactNode {
  const log = useLog();
  const kinds = log === SYSTEM_LOG ? (['tenant'] as const) : IN_A_TENANT;
  const query = useMatches({ kinds, text, withDeleted: true });
  const shown = (matches: readonly Match[]): ReactNode => {
    // The id of a removed domain, a key or a claim is no GUID, so what matches no name may be an id.
    if (matches.length <= 1) return <Events objectId={matches[0]?.id ?? text} />;
    return (
      <Rows<Match>
        label="matches"
        items={matches}
        keyOf={({ id }) => id}
        empty={null}
        columns={{
          Name: (match) => (
            <>
              <To page={historyPage(log, match.id)}>{match.displayName ?? match.id}</To>{' '}
              <None>{distinctionOf(match)}</None>
            </>
          ),
          Kind: ({ kind, isDeleted }) => `${inWords(kind)}${isDeleted ? ', deleted' : ''}`,
        }}
      />
    );
  };
  return (
    <Loaded query={query} inset>
      {shown}
    </Loaded>
  );
}

export function HistoryPage(): ReactNode {
  const log = useLog();
  const [parameters, setParameters] = useSearchParams();
  const [objectId, name] = [parameters.get('object') || undefined, parameters.get('name')];
  const search = (text: string): void =>
    setParameters(text ? { [isGuid(text) ? 'object' : 'name']: text } : {});
  return (
    <Page
      title="History"
      about="Every change in the log, newest first, without its secrets."
      actions={
        log !== SYSTEM_LOG && (
          <To page={comparePage(log, { object: objectId })}>Compare or roll back</To>
        )
      }
    >
      <div className="card">
        <form
          onSubmit={(event) => {
            event.preventDefault();
            search(textOf(new FormData(event.currentTarget), 'object'));
          }}
        >
          <Group px="md" py="sm" gap="xs" wrap="nowrap">
            <TextInput
              key={objectId ?? name}
              name="object"
              flex="0 1 24rem"
              aria-label="Name or object id"
              placeholder="The name or id of any object, even a deleted one"
              maxLength={200}
              defaultValue={objectId ?? name ?? ''}
            />
            <Button type="submit" variant="default" flex="none">
              Filter
            </Button>
          </Group>
        </form>
        {name ? <Named text={name} /> : <Events objectId={objectId} />}
      </div>
    </Page>
  );
}
