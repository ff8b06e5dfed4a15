import { Injectable } from '@nestjs/common';
import { live, mailAddressesOf, type DirectoryEvent, type EventType } from '#domain';
import { Mailer, type Mail } from '#platform';
import { DirectoryStore } from '#storage';
import { StateReader } from '../state/state-reader.js';
import { noticeOf, type PasswordSetter } from './notice.js';

const NOTICED: ReadonlySet<EventType> = new Set([
  'PasswordChanged',
  'PasswordResetByMail',
  'AuthenticationMethodAdded',
  'AuthenticationMethodUsed',
  'AuthenticationMethodRemoved',
] as const);

type Drafted = StateReader & { readonly uncommitted: readonly DirectoryEvent[] };

function setterOf(events: readonly DirectoryEvent[]): PasswordSetter {
  const changes = events.filter(({ type }) => type === 'PasswordChanged');
  if (changes.some(({ actor, subject }) => actor !== subject)) return 'administrator';
  return events.some(({ type }) => type === 'PasswordResetByMail') ? 'link' : 'user';
}

/** Every commit passes here, so no route can change how a user signs in without their being told. */
@Injectable()
export class Notices {
  constructor(
    private readonly mailer: Mailer,
    private readonly store: DirectoryStore,
  ) {}

  /** Compares the stored users with the drafted ones, and so must be called before the commit. */
  async calledForBy(draft: Drafted): Promise<Mail[]> {
    if (!this.mailer.isSetUp) return [];
    const noticed = draft.uncommitted.filter(({ type }) => NOTICED.has(type));
    const mails: Mail[] = [];
    const ids = [...new Set(noticed.map(({ subject }) => subject))];
    const stored = new StateReader(this.store, draft.log);
    for (const before of await stored.pickFrom(ids, (object) => live(object, 'user'))) {
      const events = noticed.filter(({ subject }) => subject === before.id);
      const [first] = events;
      const after = await draft.object(before.id);
      if (!first || after?.objectType !== 'user') continue;
      const notice = noticeOf(before, after, { setter: setterOf(events), time: first.time });
      if (!notice) continue;
      const about = { tenantId: draft.log, correlationId: first.correlationid };
      // An address that goes in the same request as the password is still told.
      for (const to of new Set([before, after].flatMap(mailAddressesOf))) {
        mails.push({ ...notice, ...about, kind: 'notice', to });
      }
    }
    return mails;
  }

  send(mails: readonly Mail[]): void {
    for (const mail of mails) this.mailer.send(mail);
  }
}
