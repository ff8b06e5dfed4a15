import type { FirstSignIn } from '#domain';
import { domainName, text, USER_PROPERTIES, withoutSpaces } from '#schema';
import { Is, MayBeOmitted } from '../http/dto.js';

export class FirstSignInDto implements FirstSignIn {
  @Is(domainName)
  readonly root!: string;

  @Is(text(1024))
  readonly issuerUri!: string;

  @Is(withoutSpaces(256))
  readonly onPremisesImmutableId!: string;

  @Is(USER_PROPERTIES.userPrincipalName)
  readonly userPrincipalName!: string;

  @MayBeOmitted()
  @Is(USER_PROPERTIES.displayName)
  readonly displayName?: string;

  @MayBeOmitted()
  @Is(USER_PROPERTIES.givenName)
  readonly givenName?: string;

  @MayBeOmitted()
  @Is(USER_PROPERTIES.surname)
  readonly surname?: string;
}
