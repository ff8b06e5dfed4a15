import { Checkbox, Textarea, TextInput } from '@mantine/core';
import type { ReactNode } from 'react';
import { ACCESS_PATHS, differences } from '#domain';
import type { NamedLocationResponse } from '#schema';
import { Action } from '../parts/action.js';
import { textOf } from '../parts/form-values.js';
import { Loaded } from '../parts/loaded.js';
import { Section } from '../parts/page.js';
import { Rows } from '../parts/rows.js';
import { WRITES } from '../session/needs.js';
import { useLocations } from './rules.js';

const MOST_SHOWN = 5;
const ACCESS = { small: true, needs: WRITES.conditionalAccess };

function rangesOf({ ipRanges }: NamedLocationResponse): string[] {
  return ipRanges.map(({ cidrAddress }) => cidrAddress);
}

function LocationFields({ held }: { held?: NamedLocationResponse }): ReactNode {
  return (
    <>
      <TextInput
        name="displayName"
        label="Name"
        required
        defaultValue={held?.displayName}
        data-autofocus
      />
      <Textarea
        name="ranges"
        label="Ranges"
        description="One on each line, such as 192.0.2.0/24. A single address is 192.0.2.7/32."
        required
        rows={4}
        defaultValue={held && rangesOf(held).join('\n')}
      />
      <Checkbox
        name="isTrusted"
        label="Trusted"
        description="A policy can name all trusted locations at once."
        defaultChecked={held?.isTrusted ?? false}
      />
    </>
  );
}

function bodyOf(displayName: string, isTrusted: boolean, ranges: readonly string[]): object {
  return { displayName, isTrusted, ipRanges: ranges.map((cidrAddress) => ({ cidrAddress })) };
}

function locationIn(form: FormData): object {
  const ranges = textOf(form, 'ranges').split(/[\s,;]+/);
  return bodyOf(textOf(form, 'displayName'), form.has('isTrusted'), ranges.filter(Boolean));
}

function actionsOn(held: NamedLocationResponse): ReactNode {
  const { id, displayName, isTrusted } = held;
  const path = `${ACCESS_PATHS.locations}/${id}`;
  const before = bodyOf(displayName, isTrusted ?? false, rangesOf(held));
  return (
    <>
      <Action
        {...ACCESS}
        label="Edit"
        title={`Edit ${displayName}`}
        confirm="Save"
        done="The location is saved."
        run={(send, form) => send('PATCH', path, differences(before, locationIn(form)))}
      >
        <LocationFields held={held} />
      </Action>
      <Action
        {...ACCESS}
        label="Delete"
        look="danger"
        title={`Delete ${displayName}?`}
        about="It cannot be restored."
        done="The location is deleted."
        run={(send) => send('DELETE', path)}
      />
    </>
  );
}

function rangesInWords(location: NamedLocationResponse): string {
  const ranges = rangesOf(location);
  const more = ranges.length > MOST_SHOWN ? ` and ${ranges.length - MOST_SHOWN} more` : '';
  return ranges.slice(0, MOST_SHOWN).join(', ') + more;
}

export function Locations(): ReactNode {
  return (
    <Section
      title="Named locations"
      about="Ranges of addresses that a policy can include or leave out."
      actions={
        <Action
          {...ACCESS}
          label="New location"
          title="New location"
          confirm="Create"
          done="The location is created."
          run={(send, form) => send('POST', ACCESS_PATHS.locations, locationIn(form))}
        >
          <LocationFields />
        </Action>
      }
    >
      <Loaded query={useLocations()} inset>
        {({ value }) => (
          <Rows
            label="named locations"
            items={value}
            keyOf={({ id }) => id}
            empty="There are no named locations."
            columns={{
              Name: ({ displayName }) => displayName,
              Ranges: rangesInWords,
              Trusted: ({ isTrusted }) => (isTrusted ? 'Yes' : 'No'),
              Actions: actionsOn,
            }}
          />
        )}
      </Loaded>
    </Section>
  );
}
