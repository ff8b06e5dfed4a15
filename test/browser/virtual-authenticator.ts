import type { CDPSession, Page } from 'playwright-core';

/** Chromium's own stand-in for a device with passkeys. It answers every prompt at once. */
export class VirtualAuthenticator {
  private constructor(
    private readonly page: Page,
    private readonly session: CDPSession,
    private readonly authenticatorId: string,
  ) {}

  static async attachTo(page: Page) {
    const session = await page.context().newCDPSession(page);
    await session.send('WebAuthn.enable');
    const { authenticatorId } = await session.send('WebAuthn.addVirtualAuthenticator', {
      options: {
        protocol: 'ctap2',
        transport: 'internal',
        hasResidentKey: true,
        hasUserVerification: true,
        isUserVerified: true,
      },
    });
    return new this(page, session, authenticatorId);
  }

  /** It would otherwise pick its passkey from autofill before any button could be pressed. */
  withoutAutofill() {
    return this.page.addInitScript(
      'PublicKeyCredential.isConditionalMediationAvailable = undefined',
    );
  }

  setUserVerified(isUserVerified: boolean) {
    const { session, authenticatorId } = this;
    return session.send('WebAuthn.setUserVerified', { authenticatorId, isUserVerified });
  }

  /** Swaps its passkey for a copy that has been used this often. */
  async setCounter(signCount: number) {
    const { session, authenticatorId } = this;
    const { credentials } = await session.send('WebAuthn.getCredentials', { authenticatorId });
    await session.send('WebAuthn.clearCredentials', { authenticatorId });
    const credential = { ...credentials[0]!, signCount };
    await session.send('WebAuthn.addCredential', { authenticatorId, credential });
  }
}
