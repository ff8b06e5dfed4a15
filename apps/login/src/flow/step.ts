import type { FastifyReply } from 'fastify';
import type { User } from '#domain';
import type { KeptProof, ProvedUser, Question, SignedInUser, Snapshot } from '#sign-in';
import type { LoginRequest } from './login-request.js';
import type { StepName } from './next-step.js';

/** A proof that a step has just checked. */
export interface NewProof extends Omit<KeptProof, 'transactionId'> {
  readonly of: ProvedUser;
}

export interface StepContext {
  readonly snapshot: Snapshot;
  readonly login: LoginRequest;
  readonly proved?: NewProof & { readonly user: User };
  readonly signedIn?: SignedInUser;
  readonly question?: Question;
  readonly hintedDomain?: string;
}

/** Shows one step. The controller that takes the step's answer hands its proof to `LoginFlow`. */
export interface Step {
  readonly name: StepName;
  show(reply: FastifyReply, context: StepContext): Promise<void>;
}

/** The injection token for the list of steps. */
export const STEPS = Symbol('STEPS');
