import { same } from '../deciders/differences.js';
import { isMasteredOnPremises } from '../deciders/users.js';
import { withoutSecrets, type Subject } from '../events/event.js';
import { followsRule } from '../model/dynamic-groups.js';
import { certificatesOf, type Federation } from '../model/federation.js';
import type { DirectoryObject } from '../model/objects.js';
import { existenceOf, sameFacetValue, type Difference, type Existence } from './difference.js';
import { federationAfterRollback } from './provider-rollback.js';
import type { KeptReason } from './rollback-rules.js';
import { propertyFacet } from './touches.js';

/** A difference turned round: `before` is today's value, and `after` is the one to go back to. */
export interface Reversal extends Difference {
  /** It is not made, for this reason. */
  readonly kept?: KeptReason | 'changedSince';
  /** It takes away what no later rollback would bring back. */
  readonly isFinal?: true;
}

/** All that differs in one object, with that object as it is at the later moment. */
export interface ObjectDifferences {
  readonly object: DirectoryObject | undefined;
  readonly differences: readonly Difference[];
}

function isDirSyncs(object: DirectoryObject | undefined, { kind, property }: Difference): boolean {
  if (!object || !('onPremisesSyncEnabled' in object) || !object.onPremisesSyncEnabled)
    return false;
  if (kind === 'existence') return true;
  if (kind === 'link') return property === 'member';
  return kind === 'property' && (object.objectType !== 'user' || isMasteredOnPremises(property));
}

/** What a credential accepts, without its name and its dates. */
function proofOf(credential: unknown): object {
  const labels = { displayName: null, name: null, description: null, customKeyIdentifier: null };
  return { ...(credential as object), ...labels, startDateTime: null, endDateTime: null };
}

function ofCredential(reversal: Reversal, kept: KeptReason): Reversal[] {
  const { before, after } = reversal;
  const removal = { ...reversal, after: undefined, isFinal: true } as const;
  if (!after) return [removal];
  const isReplaced = kept === 'credential' && before && !same(proofOf(before), proofOf(after));
  return isReplaced ? [removal, { ...reversal, before: undefined, kept }] : [{ ...reversal, kept }];
}

function ofFederation(reversal: Reversal): Reversal[] {
  const [now, then] = [reversal.before, reversal.after] as (Federation | undefined)[];
  const possible = federationAfterRollback(then, now);
  const trustOf = (each?: Federation): unknown[] =>
    each ? [each.id, each.metadataUri, ...certificatesOf(each)].filter(Boolean) : [];
  const isFinal = trustOf(now).some((each) => !trustOf(possible).includes(each)) || undefined;
  const made: Reversal = { ...reversal, after: possible, isFinal };
  const rest: Reversal = { ...reversal, before: possible, kept: 'provider' };
  const isWhole = sameFacetValue(reversal, possible, then && { ...then, id: possible?.id });
  return [...(sameFacetValue(reversal, now, possible) ? [] : [made]), ...(isWhole ? [] : [rest])];
}

/** A domain comes back unverified and without its provider, and one that goes loses both. */
function ofDomain(reversal: Reversal, object: DirectoryObject | undefined): Reversal[] {
  const domain = reversal.removed ?? object;
  if (domain?.objectType !== 'domain' || !domain.isVerified) return [reversal];
  if (!reversal.removed) return [{ ...reversal, isFinal: true }];
  const lost = (property: string, after: unknown, kept: KeptReason): Reversal[] =>
    after ? [{ ...reversal, ...propertyFacet(property), before: undefined, after, kept }] : [];
  return [
    reversal,
    ...lost('isVerified', true, 'verification'),
    ...lost('federation', domain.federation, 'provider'),
  ];
}

function reversalsOfOne(
  difference: Difference,
  { object, differences }: ObjectDifferences,
): Reversal[] {
  const { kind, property, rule, before, after } = difference;
  const reversal: Reversal = { ...difference, before: after, after: before };
  const keep = (kept: Reversal['kept']): Reversal[] => [{ ...reversal, kept }];
  const alsoDiffers = (name: string): boolean => differences.some((each) => each.property === name);
  if (kind === 'erased' || (kind === 'existence' && after === 'purged')) return keep('purged');
  // Lifting a block enables the user, and a block disables them.
  if (property === 'accountEnabled' && alsoDiffers('signInBlocked')) return [];
  if (difference.overriddenBy) return keep('changedSince');
  if (rule === 'credential' || rule === 'secondFactor') return ofCredential(reversal, rule);
  if (rule !== 'undo') return keep(rule === 'implied' ? 'unknown' : rule);
  if (isDirSyncs(object, difference)) return keep('dirSync');
  if (property === 'forceChangePasswordNextSignIn' && alsoDiffers('sealedPasswordHash')) {
    return keep('password');
  }
  if (property === 'federation') return ofFederation(reversal);
  // Whatever the table of events says, no value that has a secret in it is written again.
  const values = { [property]: [before, difference.removed] };
  if (!same(withoutSecrets(values), values)) return keep('secret');
  if (object?.objectType === 'scimToken') return [{ ...reversal, isFinal: true }];
  return kind === 'existence' ? ofDomain(reversal, object) : [reversal];
}

/** The members of such a group follow from its rule and its users, which are set back themselves. */
function willFollowRule({ object, differences }: ObjectDifferences): boolean {
  if (object?.objectType !== 'group') return false;
  const undone = differences.filter((each) => each.kind === 'property' && !each.overriddenBy);
  const values = Object.fromEntries(undone.map(({ property, before }) => [property, before]));
  return followsRule({ ...object, ...values, deletedDateTime: undefined });
}

/** Says what a rollback does about each of an object's differences. One that it omits is moot. */
export function reversalsOf(all: ObjectDifferences): Reversal[] {
  const existence = all.differences.find(({ kind }) => kind === 'existence');
  const [was, is] = [existence?.before, existenceOf(all.object)] as (Existence | undefined)[];
  const isRuled = willFollowRule(all);
  const matters = ({ kind, property }: Difference): boolean => {
    if (kind === 'existence') return was === 'live' || is === 'live';
    if (was === 'absent' || (isRuled && property === 'member')) return false;
    // A deleted item keeps its links, so that a restore finds them as they were.
    return was !== 'deleted' || kind === 'link' || kind === 'assignment' || kind === 'consent';
  };
  return all.differences.filter(matters).flatMap((each) => reversalsOfOne(each, all));
}

/** The ids of the other objects that a difference's values name. */
export function idsNamedIn({ kind, before, after }: Difference): string[] {
  if (kind !== 'link' && kind !== 'assignment' && kind !== 'consent') return [];
  type Ends = Partial<Pick<Subject, 'id'> & Record<'principalId' | 'resourceId', string>>;
  return ([before, after] as (Ends | undefined)[]).flatMap((value) =>
    [value?.id, value?.principalId, value?.resourceId].filter((id) => id !== undefined),
  );
}
