import type { OwnMethodChange } from '#domain';
import { flag, guid, list, record, required, text } from '#schema';
import { Is, MayBeOmitted } from '../http/dto.js';

const id = required(guid);
const digest = text(64);

export class OwnMethodsDto implements OwnMethodChange {
  @Is<readonly string[]>(list(guid, 20))
  readonly knownIds!: readonly string[];

  @MayBeOmitted()
  @Is<NonNullable<OwnMethodChange['totp']>>(record({ id, sealedSecret: required(text(256)) }))
  readonly totp?: OwnMethodChange['totp'];

  @MayBeOmitted()
  @Is<NonNullable<OwnMethodChange['passkey']>>(
    record({
      id,
      displayName: required(text(64)),
      credentialId: required(text(1_400)),
      publicKey: required(text(2_048)),
      transports: required(list(text(32), 8)),
      aaGuid: required(guid),
      isSynced: required(flag),
    }),
  )
  readonly passkey?: OwnMethodChange['passkey'];

  @MayBeOmitted()
  @Is<NonNullable<OwnMethodChange['recoveryCodes']>>(
    record({ id, sealedDigests: required(list(digest, 20)) }),
  )
  readonly recoveryCodes?: OwnMethodChange['recoveryCodes'];

  @MayBeOmitted()
  @Is(guid)
  readonly removedId?: string;

  @MayBeOmitted()
  @Is(digest)
  readonly spentDigest?: string;
}
