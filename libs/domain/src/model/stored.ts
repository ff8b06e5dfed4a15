/**
 * | Relation     | From                                | To                                      |
 * | ------------ | ----------------------------------- | --------------------------------------- |
 * | `member`     | group, directory role               | user, group, contact, service principal |
 * | `owner`      | group, application, principal       | user, service principal                 |
 * | `manager`    | user                                | user, contact                           |
 * | `assignment` | the resource (a service principal)  | app role assignment                     |
 * | `grant`      | the assigned user, group, principal | app role assignment                     |
 * | `consent`    | the client, and any one user        | permission grant                        |
 * | `consentOn`  | the resource (a service principal)  | permission grant                        |
 * | `rule`       | the organization                    | dynamic group that is not deleted       |
 */
export type Relation =
  'member' | 'owner' | 'manager' | 'assignment' | 'grant' | 'consent' | 'consentOn' | 'rule';

export interface Link {
  readonly relation: Relation;
  readonly from: string;
  readonly to: string;
}

/** What pointed at an object when it was deleted, so that a restore can put it back. */
export interface References {
  readonly links: readonly Link[];
  /** Only release 0.1.0 removed a deleted object's assignments. They now stay where they are. */
  readonly assignments: readonly {
    readonly resourceId: string;
    readonly principalId: string;
    readonly appRoleId: string;
  }[];
}

export interface Stored<Type extends string> {
  readonly objectType: Type;
  readonly id: string;
  readonly createdDateTime: string;
  /** Set while the object is among the deleted items. */
  readonly deletedDateTime?: string;
  readonly references?: References;
  /** Set once a purge has begun to remove the deleted item's links, which rules out a restore. */
  readonly purging?: true;
}
