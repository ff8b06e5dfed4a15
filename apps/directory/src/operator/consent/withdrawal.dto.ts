import { guid } from '#schema';
import { Is } from '../http/dto.js';

export class WithdrawalDto {
  /** The id of the client's service principal. */
  @Is(guid)
  readonly clientId!: string;
}
