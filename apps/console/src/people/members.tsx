import type { ReactNode } from 'react';
import type { NamedObjectResponse } from '#schema';
import { byName, peopleIn } from '../api/searches.js';
import type { Send } from '../api/writes.js';
import { Action } from '../parts/action.js';
import { None } from '../parts/facts.js';
import { ObjectLink, typeOf } from '../parts/links.js';
import { Listing, PagedRows } from '../parts/listing.js';
import { ObjectPicker, pickedIn } from '../parts/object-picker.js';
import { Section } from '../parts/page.js';
import type { Columns } from '../parts/rows.js';
import { distinctionOf, inWords } from '../parts/wording.js';
import type { Need } from '../session/session.js';

const NAME_AND_KIND: Columns<NamedObjectResponse> = {
  Name: (object) => <ObjectLink type={typeOf(object)} id={object.id} name={object.displayName} />,
  Kind: (object) => inWords(typeOf(object)),
  'User name or id': (object) => <None>{distinctionOf(object)}</None>,
};

interface MembersProps {
  readonly collection: 'groups' | 'directoryRoles';
  readonly id: string;
  readonly needs: Need;
  /** The members are DirSync's or a rule's to change. */
  readonly isFixed?: boolean;
}

export function Members({ collection, id, needs, isFixed }: MembersProps): ReactNode {
  const path = `${collection}/${id}`;
  const add = (send: Send, form: FormData): Promise<unknown> =>
    send('POST', `${path}/members/$ref`, {
      '@odata.id': `${location.origin}/v1.0/directoryObjects/${pickedIn(form)}`,
    });
  return (
    <Section
      title="Members"
      actions={
        !isFixed && (
          <Action
            label="Add member"
            small
            needs={needs}
            over={id}
            title="Add a member"
            confirm="Add"
            done="The member is added."
            run={add}
          >
            <ObjectPicker />
          </Action>
        )
      }
    >
      <Listing<NamedObjectResponse>
        inSection
        pathFor={(text) => byName(peopleIn(`${path}/members`, text))}
        placeholder="Name, user name or id"
        label="members"
        empty="It has no members."
        columns={{
          ...NAME_AND_KIND,
          Actions: (member) =>
            !isFixed && (
              <Action
                label="Remove"
                small
                look="danger"
                needs={needs}
                over={id}
                title={`Remove ${member.displayName}?`}
                about={`${distinctionOf(member)} will lose what the membership gives.`}
                done="The member is removed."
                run={(send) => send('DELETE', `${path}/members/${member.id}/$ref`)}
              />
            ),
        }}
      />
    </Section>
  );
}

export function MemberOf({ path }: { path: string }): ReactNode {
  return (
    <Section title="Member of">
      <PagedRows<NamedObjectResponse>
        path={byName(`${path}/memberOf`)}
        label="groups and roles"
        empty="It is in no group and no role."
        columns={NAME_AND_KIND}
      />
    </Section>
  );
}
