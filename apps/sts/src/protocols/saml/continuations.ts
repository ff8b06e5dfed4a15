import { Inject, Injectable } from '@nestjs/common';
import { SETTINGS, type Settings } from '#platform';
import { Keyring } from '#secrets';
import { invalidRequest } from '#sign-in';
import { samlEndpointOf } from '../../applications/endpoints.js';
import type { Continuation } from './messages.js';

const PURPOSE = 'saml-continuation';

/**
 * A posted message comes without cookies, and a signed one cannot be written again as a URL. So what
 * was read from it travels on in a sealed parameter. Like the message, that proves nothing of a user.
 */
@Injectable()
export class Continuations {
  constructor(
    @Inject(SETTINGS) private readonly settings: Settings,
    private readonly keyring: Keyring,
  ) {}

  urlOf(next: Continuation): string {
    const tenant = next.step === 'sign-in' ? next.request.tenant : next.logout.tenantId;
    const sealed = encodeURIComponent(this.keyring.pack(PURPOSE, next));
    return `${samlEndpointOf(this.settings.stsUrl, tenant)}?continue=${sealed}`;
  }

  open(sealed: string): Continuation {
    const next = this.keyring.unpack<Continuation>(PURPOSE, sealed);
    if (!next) throw invalidRequest('The parameter continue was not made by this service.');
    return next;
  }
}
