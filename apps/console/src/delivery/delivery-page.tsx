import type { ReactNode } from 'react';
import { Loaded } from '../parts/loaded.js';
import { Page } from '../parts/page.js';
import { Attempts } from './attempts.js';
import { NoWorkerNotice } from './feed-status.js';
import { useDelivery } from './feeds.js';
import { Jobs } from './jobs.js';
import { NewSubscription } from './new-subscription.js';
import { Subscriptions } from './subscriptions.js';

export function DeliveryPage(): ReactNode {
  return (
    <Page
      title="Delivery"
      about="What this tenant's changes have yet to reach in other systems, and for how long."
      actions={<NewSubscription />}
    >
      <Loaded query={useDelivery()}>
        {(status) => (
          <>
            <NoWorkerNotice status={status} />
            <Jobs status={status} />
            <Subscriptions status={status} />
          </>
        )}
      </Loaded>
      <Attempts />
    </Page>
  );
}
