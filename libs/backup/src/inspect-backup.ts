import type { Readable } from 'node:stream';
import {
  definitionOf,
  evolveObject,
  fold,
  globalNameId,
  live,
  SYSTEM_LOG,
  type DirectoryEvent,
  type DirectoryObject,
  type SigningKey,
} from '#domain';
import {
  BackupError,
  lifeOf,
  type Entry,
  type Header,
  type LogEnd,
  type Registration,
} from './format.js';
import { damaged, readBackup } from './read-backup.js';

export interface SavedLog extends LogEnd {
  /** Where each purged object's blanking ends. Its events may have been read before the purge. */
  readonly blankedThrough: ReadonlyMap<string, number>;
}

export interface Contents {
  readonly header: Header;
  readonly logs: readonly SavedLog[];
  readonly signingKeys: readonly SigningKey[];
  /** The names of the operator tokens that had not been revoked. */
  readonly operatorTokens: readonly string[];
}

/** One tenant's part of a backup. */
export interface TenantContents {
  readonly header: Header;
  readonly registration: Registration;
  readonly log: SavedLog;
}

const REGISTERED = ['tenant', 'signingKey', 'holding', 'operatorToken'];

class LogSurvey {
  position = 0;
  firstEventId = '';
  readonly blankedThrough = new Map<string, number>();
  /** The first reason why it could not be replayed. */
  fault: string | undefined;
  /** The tenants, keys, claims and tokens that the log leads to. Only the system log has any. */
  readonly registered = new Map<string, DirectoryObject>();
  private readonly objects = new Set<string>();

  add(event: DirectoryEvent): void {
    try {
      this.check(event);
    } catch (error) {
      this.fault ??= (error as Error).message;
    }
    this.position = event.position;
    this.firstEventId ||= event.id;
    if (event.blanked) this.blankedThrough.set(event.subject, event.position);
  }

  private check(event: DirectoryEvent): void {
    const { position, subject, type } = event;
    if (position !== this.position + 1) throw new Error(`Event ${this.position + 1} is missing.`);
    const { kind } = definitionOf(event);
    if (kind === 'create') this.objects.add(subject);
    if (!this.objects.has(subject)) {
      throw new Error(`Event ${position}, ${type}, names an object that does not exist.`);
    }
    if (kind === 'purge') this.objects.delete(subject);
    if (!REGISTERED.includes(event.objecttype)) return;
    const object = evolveObject(this.registered.get(subject), event);
    if (object) this.registered.set(subject, object);
    else this.registered.delete(subject);
  }
}

/** Follows a backup's entries, as it is written or as it is read. */
export class Inspection {
  private readonly surveys = new Map<string, LogSurvey>();
  private readonly ends: LogEnd[] = [];
  private registration: Registration | undefined;

  add(entry: Entry): void {
    if ('end' in entry) return void this.ends.push(entry.end);
    if ('registration' in entry) return void (this.registration = entry.registration);
    const life = lifeOf(entry.event.tenant, entry.event.epoch);
    const survey = this.surveys.get(life) ?? new LogSurvey();
    this.surveys.set(life, survey);
    survey.add(entry.event);
  }

  /** Throws unless every log is there, is whole, and can be replayed by this release. */
  contents(header: Header): Contents {
    const registered = [...this.system().registered.values()];
    const logs = this.ends.map((end) => this.savedLog(end));
    const saved = new Set(logs.map(({ log }) => log));
    const lost = registered.find(({ objectType, id }) => objectType === 'tenant' && !saved.has(id));
    if (lost) throw damaged(`the log of the tenant ${lost.id} is missing`);
    const signingKeys = registered.filter((object) => object.objectType === 'signingKey');
    const operatorTokens = registered
      .filter((object) => object.objectType === 'operatorToken')
      .flatMap(({ displayName, revokedDateTime }) => (revokedDateTime ? [] : displayName));
    return { header, logs, signingKeys, operatorTokens };
  }

  /** Throws unless the tenant of this id or verified domain is there, whole, and can be replayed. */
  tenantContents(header: Header, name: string): TenantContents {
    const registration = this.registration ?? this.registrationOf(fold(name));
    const names = registration && [registration.tenant, ...registration.claims].map(({ id }) => id);
    if (
      !registration ||
      !names?.some((id) => id === fold(name) || id === globalNameId.domain(name))
    ) {
      throw new BackupError(`The backup has no tenant with the id or verified domain ${name}.`);
    }
    const end = this.ends.find(({ log }) => log === registration.tenant.id);
    if (!end) throw damaged(`the log of the tenant ${registration.tenant.id} is missing`);
    return { header, registration, log: this.savedLog(end) };
  }

  private registrationOf(name: string): Registration | undefined {
    const { registered, firstEventId: installation } = this.system();
    const id = live(registered.get(globalNameId.domain(name)), 'holding')?.tenantId ?? name;
    const tenant = live(registered.get(id), 'tenant');
    const claims = [...registered.values()]
      .filter((object) => object.objectType === 'holding')
      .filter(({ tenantId }) => tenantId === id);
    return tenant && { installation, tenant, claims };
  }

  private system(): LogSurvey {
    const end = this.ends.find(({ log }) => log === SYSTEM_LOG);
    if (!end) throw damaged('it has no system log');
    return this.surveyOf(end);
  }

  private savedLog(end: LogEnd): SavedLog {
    return { ...end, blankedThrough: this.surveyOf(end).blankedThrough };
  }

  private surveyOf({ log, epoch, position }: LogEnd): LogSurvey {
    const survey = this.surveys.get(lifeOf(log, epoch));
    if (survey?.position !== position) throw damaged(`the log of ${log} is incomplete`);
    if (!survey.fault) return survey;
    throw new BackupError(`The backup's log of ${log} cannot be replayed. ${survey.fault}`);
  }
}

export interface InspectionOptions {
  /** Only this tenant is wanted. A backup of one tenant needs no name. */
  readonly tenant?: string;
  /** This may throw, so that nobody waits for a long file only to be refused. */
  readonly seeHeader?: (header: Header) => void;
}

/** Reads all of a backup, and rejects unless it is whole and this release can replay it. */
export async function inspectBackup(
  input: Readable,
  { tenant, seeHeader }: InspectionOptions = {},
): Promise<Contents | TenantContents> {
  const inspection = new Inspection();
  const header = await readBackup(input, (entry) => inspection.add(entry), seeHeader);
  const name = tenant ?? header.tenantId;
  return name === undefined ? inspection.contents(header) : inspection.tenantContents(header, name);
}

/** As `inspectBackup`, for the tenant that has this id or verified domain in the backup. */
export function inspectTenantBackup(input: Readable, tenant: string): Promise<TenantContents> {
  return inspectBackup(input, { tenant }) as Promise<TenantContents>;
}
