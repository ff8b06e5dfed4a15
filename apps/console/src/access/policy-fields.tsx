import { Checkbox, Fieldset, NativeSelect, Stack, TextInput } from '@mantine/core';
import { useState, type ReactNode } from 'react';
import {
  completeOutline,
  POLICY_TEMPLATES,
  policyInWords,
  problemWithOutline,
  REGISTER_SECURITY_INFO,
  type EntryNames,
  type ListName,
  type PolicyOutline,
  type PolicyTemplateName,
} from '#domain';
import { Facts } from '../parts/facts.js';
import { textOf } from '../parts/form-values.js';
import { ClientFields, ControlFields } from './control-fields.js';
import { EntryPicker, type Entry } from './entry-picker.js';

const PEOPLE = 'A user, group or role';
const TEMPLATE_CHOICES = [
  { value: '', label: 'An empty policy' },
  ...Object.entries(POLICY_TEMPLATES).map(([value, each]) => ({ value, label: each.displayName })),
];

/** The policy that `PolicyFields` has put in the form. It throws if something is lacking. */
export function outlineIn(form: FormData): PolicyOutline {
  const typed = JSON.parse(textOf(form, 'outline')) as PolicyOutline;
  const outline = completeOutline({ ...typed, displayName: typed.displayName.trim() });
  const problem = problemWithOutline(outline);
  if (problem) throw new Error(problem);
  return outline;
}

/** Choosing one entry ends "all" and "none", and choosing "all" ends the others. */
function toggled(entries: readonly string[], value: string): string[] {
  if (entries.includes(value)) return entries.filter((entry) => entry !== value);
  if (value === 'All') return [value];
  return [...entries.filter((entry) => entry !== 'All' && entry !== 'None'), value];
}

function Part({ legend, children }: { legend: string; children: ReactNode }): ReactNode {
  return (
    <Fieldset legend={legend} p="sm" pt={4}>
      <Stack gap="sm">{children}</Stack>
    </Fieldset>
  );
}

interface PolicyFieldsProps {
  readonly initial: PolicyOutline;
  readonly names?: EntryNames;
  readonly isNew?: boolean;
}

export function PolicyFields({ initial, names: known, isNew }: PolicyFieldsProps): ReactNode {
  const [outline, setOutline] = useState(initial);
  const [names, setNames] = useState<EntryNames>(known ?? new Map());
  const change = (parts: Partial<PolicyOutline>): void => setOutline({ ...outline, ...parts });
  const toggle = ({ list, value, name }: Entry): void => {
    if (name) setNames(new Map(names).set(value, name));
    change({ [list]: toggled(outline[list], value) });
  };
  const picker = (label: string, placeholder: string, ...lists: ListName[]): ReactNode => (
    <EntryPicker {...{ label, placeholder, lists, outline, names, toggle }} />
  );
  const beginFrom = (template: string): void => {
    const parts = template ? POLICY_TEMPLATES[template as PolicyTemplateName] : initial;
    setOutline(completeOutline({ ...parts, state: outline.state }));
  };
  const isForRegistering = outline.includeUserActions.length > 0;
  return (
    <>
      <input type="hidden" name="outline" value={JSON.stringify(outline)} />
      {isNew && (
        <NativeSelect
          label="Begin from"
          data={TEMPLATE_CHOICES}
          onChange={(event) => beginFrom(event.currentTarget.value)}
          data-autofocus
        />
      )}
      <TextInput
        label="Name"
        required
        value={outline.displayName}
        onChange={(event) => change({ displayName: event.currentTarget.value })}
        data-autofocus
      />
      <TextInput
        label="Description"
        value={outline.description ?? ''}
        onChange={(event) => change({ description: event.currentTarget.value })}
      />
      <Part legend="Who">
        {picker('People', PEOPLE, 'includeUsers', 'includeGroups', 'includeRoles')}
        {picker('Except these people', PEOPLE, 'excludeUsers', 'excludeGroups', 'excludeRoles')}
      </Part>
      <Part legend="What">
        <Checkbox
          label="Registering methods, in place of applications"
          checked={isForRegistering}
          onChange={({ currentTarget: { checked } }) =>
            change({
              includeUserActions: checked ? [REGISTER_SECURITY_INFO] : [],
              includeApplications: checked ? [] : ['All'],
              excludeApplications: [],
            })
          }
        />
        {!isForRegistering && picker('Applications', 'With none, all', 'includeApplications')}
        {!isForRegistering && picker('Except these applications', 'Name', 'excludeApplications')}
        <ClientFields outline={outline} change={change} />
      </Part>
      <Part legend="Where">
        {picker('Locations', 'With none, anywhere', 'includeLocations')}
        {picker('Except these locations', 'Name', 'excludeLocations')}
      </Part>
      <Part legend="Then">
        <ControlFields outline={outline} change={change} />
      </Part>
      <Part legend="In words">
        <Facts of={policyInWords(completeOutline(outline), names)} />
      </Part>
    </>
  );
}
