import { hasEffect, uniqueNamesOf, type DirectoryEvent, type DirectoryObject } from '#domain';
import type { ObjectPortion } from '#storage';
import { StateReader } from '../state/state-reader.js';
import { eachEvent } from './log-events.js';
import type { PastReader } from './past-reader.js';

function mayReleaseName(event: DirectoryEvent): boolean {
  if (hasEffect(event, 'softDelete', 'purge', 'removeItem')) return true;
  if (hasEffect(event, 'create')) return false;
  return 'userPrincipalName' in event.data || 'onPremisesImmutableId' in event.data;
}

/** Lets code that finds objects by id or by name find them as they were. It has no links. */
export class PastState extends StateReader {
  private readonly claimants = new Map<string, Promise<string | undefined>>();

  constructor(private readonly past: PastReader) {
    super(past.store, past.log);
  }

  override async objects(ids: readonly string[]): Promise<DirectoryObject[]> {
    const found: DirectoryObject[] = [];
    for (const id of new Set(ids)) found.push(...[(await this.past.object(id)) ?? []].flat());
    return found;
  }

  override async objectPortion(ids: readonly string[]): Promise<Omit<ObjectPortion, 'characters'>> {
    return { objects: await this.objects(ids), isFull: false };
  }

  override claimant(name: string): Promise<string | undefined> {
    const claimant = this.claimants.get(name) ?? this.findClaimant(name);
    this.claimants.set(name, claimant);
    return claimant;
  }

  override links(): never {
    throw new Error("The past's links are read through a PastReader.");
  }

  override linkPages(): never {
    return this.links();
  }

  /** Whoever had the name then has it still, or has given it up by an event since. */
  private async findClaimant(name: string): Promise<string | undefined> {
    const hadIt = async (id: string): Promise<boolean> =>
      uniqueNamesOf(await this.past.object(id)).includes(name);
    const today = await super.claimant(name);
    if (today && (await hadIt(today))) return today;
    const asked = new Set<string>();
    for await (const event of eachEvent(this.past, { after: this.past.position })) {
      if (!mayReleaseName(event) || asked.has(event.subject)) continue;
      if (await hadIt(event.subject)) return event.subject;
      asked.add(event.subject);
    }
    return undefined;
  }
}
