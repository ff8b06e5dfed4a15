import { chosenPassword } from '#schema';
import { Is } from '../http/dto.js';

export class PasswordChangeDto {
  @Is(chosenPassword)
  readonly password!: string;
}
