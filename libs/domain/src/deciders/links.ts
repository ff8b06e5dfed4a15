import { event, type NewEvent, type Subject } from '../events/event.js';
import { isBuiltIn } from '../model/built-in.js';
import type { DirectoryObject, ObjectType } from '../model/objects.js';
import { invalid, masteredOnPremises, notFound } from './refusal.js';

export type ReferenceRelation = 'member' | 'owner' | 'manager';

const LINK_EVENTS = {
  member: ['MemberAdded', 'MemberRemoved'],
  owner: ['OwnerAdded', 'OwnerRemoved'],
  manager: ['ManagerAssigned', 'ManagerRemoved'],
} as const;

export function linked(relation: ReferenceRelation, from: Subject, to: Subject): NewEvent {
  return event(LINK_EVENTS[relation][0], from, { id: to.id, objectType: to.objectType });
}

export function unlinked(relation: ReferenceRelation, from: Subject, to: Subject): NewEvent {
  return event(LINK_EVENTS[relation][1], from, { id: to.id, objectType: to.objectType });
}

/** The types of object that can be a member, an owner or a manager of this type. */
function linkTargets(relation: ReferenceRelation, from: ObjectType): ObjectType[] {
  if (relation === 'owner') return ['user', 'servicePrincipal'];
  if (relation === 'manager') return ['user', 'contact'];
  return ['user', 'group', 'servicePrincipal', ...(from === 'group' ? ['contact' as const] : [])];
}

export interface LinkState {
  readonly from: DirectoryObject;
  readonly to: DirectoryObject;
  readonly exists: boolean;
}

export interface LinkCommand {
  readonly relation: ReferenceRelation;
  readonly fromDirSync?: boolean;
}

export function checkNotBuiltIn(object: DirectoryObject): void {
  if (object.objectType === 'servicePrincipal' && isBuiltIn(object)) {
    throw invalid(`${object.displayName} is built in: only its assignments can be changed.`);
  }
}

function checkWritable(from: DirectoryObject, { relation, fromDirSync }: LinkCommand): void {
  checkNotBuiltIn(from);
  const mirrored = from.objectType === 'group' && from.onPremisesSyncEnabled;
  if (mirrored && relation === 'member' && !fromDirSync) throw masteredOnPremises();
}

export function decideLink({ from, to, exists }: LinkState, command: LinkCommand): NewEvent[] {
  const { relation } = command;
  checkWritable(from, command);
  if (!linkTargets(relation, from.objectType).includes(to.objectType)) {
    throw invalid(
      `An object of type ${to.objectType} cannot be this ${from.objectType}'s ${relation}.`,
    );
  }
  if (from.id === to.id && relation !== 'owner') {
    throw invalid(`A ${from.objectType} cannot be its own ${relation}.`);
  }
  if (exists) {
    throw invalid(
      `One or more added object references already exist for the following modified properties: '${relation}s'.`,
    );
  }
  return [linked(relation, from, to)];
}

export function decideUnlink({ from, to, exists }: LinkState, command: LinkCommand): NewEvent[] {
  checkWritable(from, command);
  if (!exists) throw notFound(to.id);
  return [unlinked(command.relation, from, to)];
}
