import { Injectable } from '@nestjs/common';
import { Clock } from '#domain';
import { field } from '#sign-in';
import { kindWithoutUri } from '../client-kinds.js';
import { Clients } from '../clients.js';
import { DeviceCodes } from '../device-codes.js';
import { AuthorizationPending, OAuthError, requiredField } from '../oauth-error.js';
import { OneTimeUses } from '../one-time-uses.js';
import { permissionsIn } from '../scopes.js';
import type { IssuedTokens } from '../token-response.js';
import { UserAccess } from '../user-access.js';
import type { OAuthGrant, TokenRequest } from './grant.js';

/** It never answers `slow_down`, on which msal-node gives up. */
@Injectable()
export class DeviceCodeGrant implements OAuthGrant {
  readonly name = 'device_code';
  readonly types = ['urn:ietf:params:oauth:grant-type:device_code', 'device_code'] as const;

  constructor(
    private readonly clients: Clients,
    private readonly devices: DeviceCodes,
    private readonly uses: OneTimeUses,
    private readonly access: UserAccess,
    private readonly clock: Clock,
  ) {}

  async redeem(call: TokenRequest): Promise<IssuedTokens> {
    const { body } = call.request;
    // Version 1's clients, and MSAL for Python, send it as `code`.
    const device = this.devices.open(field(body, 'code') ?? requiredField(body, 'device_code'));
    if (device?.clientAppId !== call.presented.clientId.toLowerCase()) {
      throw new OAuthError(
        'badDeviceCode',
        'The device code is not one that was issued to this client.',
      );
    }
    if (this.clock.now() >= device.expiresAt) {
      throw new OAuthError('expiredDeviceCode', 'The device code has expired. Ask for another.');
    }
    const outcome = await this.devices.outcomeOf(device);
    if (!outcome) throw new AuthorizationPending();
    const { user: authentication } = outcome;
    if (!authentication)
      throw new OAuthError('declined', 'The user declined to sign the device in.');
    const held = { tenantId: authentication.tenantId, clientAppId: device.clientAppId };
    const { client } = await this.clients.authenticateHolder(call, held, 'device code');
    const kind = kindWithoutUri(client.app, client);
    const asked = permissionsIn(body, call.version);
    const allowed = await this.access.require(call, client, {
      authentication,
      earlier: device.permissions,
      asked,
      channel: 'device',
      isUserAtCaller: true,
    });
    if (await this.uses.take(device.id, device.expiresAt)) return this.access.begin(allowed, kind);
    throw new OAuthError('usedCode', 'The device code has been redeemed already.');
  }
}
