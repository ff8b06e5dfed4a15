import { Checkbox, Group } from '@mantine/core';
import type { ReactNode } from 'react';
import { FLOW_TYPES } from '#domain';
import type { SynchronizationSchemaResponse as Schema } from '#schema';
import { useRead } from '../api/queries.js';
import type { Send } from '../api/writes.js';
import { checkedIn } from '../parts/form-values.js';
import { Loaded } from '../parts/loaded.js';
import { Section } from '../parts/page.js';
import { Rows } from '../parts/rows.js';
import { shortPath } from './changes.js';
import { JobAction } from './job-action.js';
import type { Job } from './job.js';
import { MappingFields, mappingIn } from './mapping-fields.js';
import type { AttributeMapping, ObjectMapping } from './mapping-fields.js';

const FLOWS = { Add: 'Create', Update: 'Update', Delete: 'Delete' };
const SAVED = 'The mappings are saved.';

function mappingsIn({ synchronizationRules }: Schema): ObjectMapping[] {
  return synchronizationRules.flatMap(({ objectMappings }) => objectMappings);
}

interface TypeProps {
  readonly job: Job;
  readonly mapping: ObjectMapping;
  readonly attributes: readonly string[];
}

/** The schema is read again first, so that a colleague's edit of another mapping is kept. */
async function edit(
  send: Send,
  { job, mapping }: TypeProps,
  change: (held: readonly AttributeMapping[]) => object,
): Promise<void> {
  const path = `${job.path}/schema`;
  const objectMappings = mappingsIn(await send<Schema>('GET', path)).map((each) =>
    each.sourceObjectName === mapping.sourceObjectName
      ? { ...each, ...change(each.attributeMappings) }
      : each,
  );
  await send('PUT', path, { synchronizationRules: [{ objectMappings }] });
}

function RowActions({ of, ...props }: TypeProps & { of: AttributeMapping }): ReactNode {
  const name = of.targetAttributeName;
  const replace = (send: Send, ...by: object[]): Promise<void> =>
    edit(send, props, (held) => {
      const index = held.findIndex((each) => each.targetAttributeName === name);
      if (index < 0) throw new Error('Someone has just removed this mapping.');
      return { attributeMappings: (held as object[]).toSpliced(index, 1, ...by) };
    });
  return (
    <Group gap="xs" justify="flex-end" wrap="nowrap">
      <JobAction
        label="Edit"
        title="Edit the mapping"
        about="A running job applies it to every account."
        confirm="Save"
        done={SAVED}
        run={(send, form) => replace(send, mappingIn(form))}
      >
        <MappingFields of={of} attributes={props.attributes} />
      </JobAction>
      <JobAction
        label="Remove"
        look="danger"
        title={`Stop sending ${shortPath(name)}?`}
        about="The application keeps the values that it has."
        done={SAVED}
        run={(send) => replace(send)}
      />
    </Group>
  );
}

function OfType(props: TypeProps): ReactNode {
  const { sourceObjectName: type, enabled, flowTypes, attributeMappings } = props.mapping;
  const plural = `${type.toLowerCase()}s`;
  const flows = FLOW_TYPES.filter((each) => flowTypes.includes(each));
  const allowed = flows.map((each) => FLOWS[each].toLowerCase()).join(', ') || 'nothing';
  return (
    <Section
      title={`${type} mappings`}
      about={enabled ? `What the job may do: ${allowed}.` : `The job does not provision ${plural}.`}
      actions={
        <>
          <JobAction
            label="Options"
            title={`What may the job do with ${plural}?`}
            confirm="Save"
            done={SAVED}
            run={(send, form) =>
              edit(send, props, () => ({
                enabled: form.has('enabled'),
                flowTypes: checkedIn(form, 'flow').join(', ') || 'None',
              }))
            }
          >
            <Checkbox name="enabled" label={`Provision ${plural}`} defaultChecked={enabled} />
            {FLOW_TYPES.map((each) => (
              <Checkbox
                key={each}
                name="flow"
                value={each}
                label={each === 'Update' && type === 'User' ? 'Update and disable' : FLOWS[each]}
                defaultChecked={flows.includes(each)}
                ml="lg"
              />
            ))}
          </JobAction>
          <JobAction
            label="Add mapping"
            title={`Add a mapping for ${plural}`}
            confirm="Add"
            done={SAVED}
            run={(send, form) =>
              edit(send, props, (held) => ({ attributeMappings: [...held, mappingIn(form)] }))
            }
          >
            <MappingFields attributes={props.attributes} />
          </JobAction>
        </>
      }
    >
      <Rows
        label={`mappings of ${plural}`}
        items={attributeMappings}
        keyOf={({ targetAttributeName }) => targetAttributeName}
        empty="Nothing is mapped."
        columns={{
          'At the application': ({ targetAttributeName: name }) => (
            <span className="literal" title={name}>
              {shortPath(name)}
            </span>
          ),
          Source: ({ source }) => <span className="literal">{source.expression}</span>,
          Notes: ({ matchingPriority, defaultValue, flowType }) =>
            [
              matchingPriority > 0 && `Matching order: ${matchingPriority}.`,
              defaultValue && `If empty: ${defaultValue}.`,
              flowType === 'ObjectAddOnly' && 'Only on creation.',
            ]
              .filter(Boolean)
              .join(' ') || undefined,
          Actions: (each) => <RowActions of={each} {...props} />,
        }}
      />
    </Section>
  );
}

export function ResetMappings({ job }: { job: Job }): ReactNode {
  return (
    <JobAction
      label="Reset mappings"
      title="Go back to the default mappings?"
      about="Your edits for users and for groups are lost."
      done="The job has the default mappings again."
      run={(send) => send('DELETE', `${job.path}/schema`)}
    />
  );
}

export function Mappings({ job }: { job: Job }): ReactNode {
  return (
    <Loaded query={useRead<Schema>(`${job.path}/schema`)}>
      {(schema) =>
        mappingsIn(schema).map((mapping) => {
          const type = mapping.sourceObjectName;
          const source = schema.directories[0]?.objects.find(({ name }) => name === type);
          const attributes = source?.attributes.map(({ name }) => name) ?? [];
          return <OfType key={type} job={job} mapping={mapping} attributes={attributes} />;
        })
      }
    </Loaded>
  );
}
