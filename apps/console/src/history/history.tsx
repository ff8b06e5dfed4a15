import { Group, Text } from '@mantine/core';
import type { ReactNode } from 'react';
import { isGuid, SYSTEM_LOG } from '#domain';
import type { EventResponse, HistoryResponse } from '#schema';
import { withQuery } from '../api/client.js';
import { exportedPage } from '../parts/export-button.js';
import { Facts, None } from '../parts/facts.js';
import { ObjectLink, To, useLog } from '../parts/links.js';
import { Loaded } from '../parts/loaded.js';
import { Section } from '../parts/page.js';
import { Pager, usePaging, type Paging } from '../parts/paging.js';
import { Rows, type Columns } from '../parts/rows.js';
import { Time } from '../parts/time.js';
import { actorInWords, inWords } from '../parts/wording.js';
import { comparePage, hasPastPage, pastPage } from '../past/addresses.js';
import { useMay } from '../session/session.js';
import { controlPath } from '../sync/statuses.js';
import { absentName, grantEnds, itemOf, otherEnd, type Mentions } from './event-words.js';

interface MentionProps {
  readonly id: string;
  /** This is unknown for whoever made a change. */
  readonly type?: string;
  readonly mentions: Mentions;
}

function Mention({ id, type, mentions }: MentionProps): ReactNode {
  const log = useLog();
  const known = mentions.get(id);
  if (known) {
    return (
      <span title={known.userPrincipalName ?? id}>
        <ObjectLink type={known.type} id={id} name={known.displayName} />
        {known.deleted && <None> (deleted)</None>}
      </span>
    );
  }
  if (!isGuid(id)) return type ? <ObjectLink type={type} id={id} /> : actorInWords(id);
  return <ObjectLink type="" id={id} name={absentName(log, id, type)} />;
}

function What({ event, mentions }: { event: EventResponse; mentions: Mentions }): ReactNode {
  const details = { ...event.data, 'Correlation id': event.correlationid };
  const facts = Object.entries(details).map(([name, value]): [string, ReactNode] => [
    name,
    <span key={name} className="literal">
      {typeof value === 'string' ? value : JSON.stringify(value)}
    </span>,
  ]);
  return (
    <details>
      <summary>
        {inWords(event.type)} <None>{itemOf(event, mentions) ?? ''}</None>
        {event.blanked && <None>(its details were erased by a purge)</None>}
      </summary>
      <Facts of={Object.fromEntries(facts)} />
    </details>
  );
}

/** Names the event's subject, and the other end if it is a link. */
function Ends({ event, mentions }: { event: EventResponse; mentions: Mentions }): ReactNode {
  const grant = grantEnds(event);
  if (grant) {
    return (
      <>
        <Mention id={grant.clientId} type="servicePrincipal" mentions={mentions} />
        <None> on </None>
        <Mention id={grant.resourceId} type="servicePrincipal" mentions={mentions} />
        <None>, for {grant.userId ? '' : 'all users'}</None>
        {grant.userId && <Mention id={grant.userId} type="user" mentions={mentions} />}
      </>
    );
  }
  const other = otherEnd(event);
  return (
    <>
      <Mention id={event.subject} type={event.objecttype} mentions={mentions} />
      {other && (
        <>
          <None> and </None>
          <Mention {...other} mentions={mentions} />
        </>
      )}
    </>
  );
}

/** An object's own history leads to a comparison of that object alone. */
function Moments({ event, objectId }: { event: EventResponse; objectId?: string }): ReactNode {
  const log = useLog();
  const { position, objecttype: type, subject: object } = event;
  const before = String(position - 1);
  return (
    <Group gap="sm" justify="flex-end" wrap="nowrap" style={{ whiteSpace: 'nowrap' }}>
      {hasPastPage(type) && !event.blanked && (
        <To
          page={pastPage(log, {
            type,
            object,
            at: event.type.endsWith('Created') ? String(position) : before,
          })}
        >
          As it was
        </To>
      )}
      <To page={comparePage(log, { from: before, object: objectId })}>Compare</To>
    </Group>
  );
}

function columnsOf(page: HistoryResponse): Columns<EventResponse> {
  const mentions = new Map(page.mentions.map((mention) => [mention.id, mention]));
  return {
    When: ({ time }) => <Time at={time} />,
    What: (event) => <What event={event} mentions={mentions} />,
    Concerns: (event) => <Ends event={event} mentions={mentions} />,
    Who: ({ actor }) => <Mention id={actor} mentions={mentions} />,
    Position: ({ position }) => position,
  };
}

function EventRows({
  page,
  paging,
  objectId,
}: {
  page: HistoryResponse;
  paging: Paging<HistoryResponse>;
  objectId: string | undefined;
}): ReactNode {
  const moments: Columns<EventResponse> =
    useLog() === SYSTEM_LOG
      ? {}
      : { Actions: (event) => <Moments event={event} objectId={objectId} /> };
  return (
    <>
      <Rows<EventResponse>
        label="events"
        items={page.value}
        busy={paging.query.isPlaceholderData}
        keyOf={({ position }) => position}
        empty="Nothing in the log has that name or id."
        columns={{ ...columnsOf(page), ...moments }}
        exported={paging.exported((each) => exportedPage(each.value, columnsOf(each)))}
      />
      {page.linksSince && (
        <Text size="xs" c="dimmed" px="md" py="xs">
          Its memberships and assignments were searched back to <Time at={page.linksSince} />. The
          next page goes further.
        </Text>
      )}
    </>
  );
}

export function Events({ objectId }: { objectId: string | undefined }): ReactNode {
  const log = useLog();
  const source = log === SYSTEM_LOG ? `${controlPath(log)}/history` : 'tenantry/history';
  const first = withQuery(source, { objectId });
  const paging = usePaging<HistoryResponse>('events', first, ({ before }) =>
    before === null ? undefined : withQuery(first, { before: String(before) }),
  );
  return (
    <>
      <Loaded query={paging.query} inset>
        {(page) => <EventRows page={page} paging={paging} objectId={objectId} />}
      </Loaded>
      <Pager paging={paging} />
    </>
  );
}

export function History({ objectId }: { objectId: string }): ReactNode {
  if (!useMay(['AuditLog.Read.All'])) return null;
  return (
    <Section title="History" about="Who changed what, and when.">
      <Events objectId={objectId} />
    </Section>
  );
}
