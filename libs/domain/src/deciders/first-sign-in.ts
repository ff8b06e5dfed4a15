import type { NewEvent } from '../events/event.js';
import { DEFAULT_USER_CREATION_LIMIT, type FirstSignIn } from '../model/federation.js';
import { federationOf } from '../model/names.js';
import type { Domain } from '../model/tenancy.js';
import { invalid } from './refusal.js';
import { decideCreateUser } from './users.js';

export interface FirstSignInState {
  /** The tenant's domain that the new name is in, or undefined, and then its parents. */
  readonly chain: readonly (Domain | undefined)[];
  /** How many users the federated domain and its subdomains have. */
  readonly users: number;
  /** Whether a user, group or contact has the new name as its name or its mail address. */
  readonly isNameTaken: boolean;
}

/** The refusals are shown to the person who is signing in. */
export function decideFirstSignIn(
  { chain, users, isNameTaken }: FirstSignInState,
  command: FirstSignIn & { readonly federationId: string; id: string; time: string },
): NewEvent[] {
  const { root, issuerUri, federationId, id, time, ...given } = command;
  const name = given.userPrincipalName;
  const federation = federationOf(chain);
  const isOwn = chain.some((each) => each?.id === root && each.federation === federation);
  if (!chain[0]?.isVerified || !isOwn || federation?.id !== federationId) {
    throw invalid(`The name ${name} is not in ${root}.`);
  }
  if (!federation.createUsers || federation.issuerUri !== issuerUri) {
    throw invalid(`This provider may not create users in ${root}.`);
  }
  if (isNameTaken) throw invalid(`The name ${name} belongs to another account.`);
  const { userCreationLimit: limit = DEFAULT_USER_CREATION_LIMIT } = federation;
  if (users >= limit) throw invalid(`${root} has reached its limit of ${limit} users.`);
  const mailNickname = name.slice(0, name.lastIndexOf('@')).slice(0, 64);
  const displayName = given.displayName ?? mailNickname;
  const properties = { ...given, displayName, mailNickname, mail: name, accountEnabled: true };
  return decideCreateUser('federated', { id, time, properties });
}
