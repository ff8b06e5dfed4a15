import type { ResetBasis } from '#domain';
import { chosenPassword, guid, list, text } from '#schema';
import { Is } from '../http/dto.js';

export class PasswordResetDto implements ResetBasis {
  @Is(chosenPassword)
  readonly password!: string;

  @Is<readonly string[]>(list(text(256), 2))
  readonly addresses!: readonly string[];

  @Is<readonly string[]>(list(guid, 20))
  readonly knownIds!: readonly string[];
}
