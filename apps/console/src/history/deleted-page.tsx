import { NativeSelect } from '@mantine/core';
import type { ReactNode } from 'react';
import { withQuery } from '../api/client.js';
import { deletedItems, namesIn, peopleIn } from '../api/searches.js';
import { choicesOf } from '../parts/choices.js';
import { None } from '../parts/facts.js';
import { ObjectLink } from '../parts/links.js';
import { Listing } from '../parts/listing.js';
import { Page } from '../parts/page.js';
import { useRemembered } from '../parts/remembered.js';
import { Time } from '../parts/time.js';
import { distinctionOf } from '../parts/wording.js';
import { RestoreOrPurge, type DeletedItem, type RestorableType } from './deletion.js';

const KINDS: Record<RestorableType, string> = {
  user: 'Users',
  group: 'Groups',
  servicePrincipal: 'Service principals',
  application: 'Applications',
};

export function DeletedPage(): ReactNode {
  const [type, setType] = useRemembered<RestorableType>('kind', 'user');
  const label = `deleted ${KINDS[type].toLowerCase()}`;
  const path = withQuery(deletedItems(type), {
    $select: `id,displayName,deletedDateTime${type === 'user' ? ',userPrincipalName' : ''}`,
    $orderby: 'deletedDateTime desc',
  });
  return (
    <Page
      title="Deleted items"
      about="Each is purged 30 days after it was deleted."
      actions={
        <NativeSelect
          aria-label="Kind"
          data={choicesOf(KINDS)}
          value={type}
          onChange={(event) => setType(event.currentTarget.value as RestorableType)}
        />
      }
    >
      <Listing<DeletedItem>
        key={type}
        label={label}
        placeholder="Name or id"
        pathFor={(text) => (type === 'user' ? peopleIn : namesIn)(path, text)}
        empty={`There are no ${label}.`}
        columns={{
          Name: (item) => (
            <>
              <ObjectLink type={type} id={item.id} name={item.displayName} />{' '}
              <None>{distinctionOf(item)}</None>
            </>
          ),
          Deleted: ({ deletedDateTime }) => <Time at={deletedDateTime} />,
          Actions: (item) => <RestoreOrPurge type={type} object={item} />,
        }}
      />
    </Page>
  );
}
