import { Controller, HttpCode, Inject, Post, Req, UseFilters } from '@nestjs/common';
import { Endpoint, SETTINGS, type Settings } from '#platform';
import { DeviceCodeResponse } from '#schema';
import { Freshness, ProjectionReader } from '#sign-in';
import { Applications } from '../../applications/applications.js';
import { namesNoTenant } from '../../applications/endpoints.js';
import type { RegisteredApp } from '../../applications/registered-app.js';
import { GrantPipeline } from '../../sign-in/grant-pipeline.js';
import { kindWithoutUri } from '../../token/client-kinds.js';
import { Clients, requireClient, requireGuid, type ClientRequest } from '../../token/clients.js';
import { DEVICE_CODE_SECONDS, DEVICE_LOGIN_PATH, DeviceCodes } from '../../token/device-codes.js';
import { OAuthErrorFilter } from '../../token/oauth-error.filter.js';
import { CLIENT_FIELDS, presentedClient } from '../../token/presented-client.js';
import { requiredPermissionsIn } from '../../token/scopes.js';
import { versionOf, type TenantRequest } from '../../token/tenant-request.js';
import { requireMultiTenant } from '../oidc/client-rules.js';

const INTERVAL_SECONDS = 5;

@Controller(':tenant/oauth2')
@UseFilters(OAuthErrorFilter)
export class DeviceCodeController {
  constructor(
    @Inject(SETTINGS) private readonly settings: Settings,
    private readonly projections: ProjectionReader,
    private readonly freshness: Freshness,
    private readonly applications: Applications,
    private readonly clients: Clients,
    private readonly pipeline: GrantPipeline,
    private readonly devices: DeviceCodes,
  ) {}

  @Post(['v2.0/devicecode', 'devicecode'])
  @HttpCode(200)
  @Endpoint({
    access: 'anyone',
    summary: 'A code with which a user signs a device in',
    form: [...CLIENT_FIELDS, 'scope', 'resource'],
    response: DeviceCodeResponse,
  })
  async issue(@Req() request: TenantRequest): Promise<DeviceCodeResponse> {
    const [{ tenant }, version, presented] = [
      request.params,
      versionOf(request),
      presentedClient(request),
    ];
    const permissions = requiredPermissionsIn(request.body, version);
    const snapshot = await this.projections.snapshot();
    const call = { request, tenant, version, presented, snapshot };
    const app = await this.findClient(call);
    kindWithoutUri(app, await this.clients.verify(call, app));
    requireMultiTenant(app, tenant);
    const tenantId = namesNoTenant(tenant) ? undefined : app.tenant.id;
    if (tenantId) await this.pipeline.checkPermissions(snapshot, app, permissions);
    const asked = { clientAppId: app.principal.appId, tenantId, permissions };
    const { deviceCode, userCode } = await this.devices.issue(request, asked);
    const url = this.settings.stsUrl + DEVICE_LOGIN_PATH;
    return {
      device_code: deviceCode,
      user_code: userCode,
      verification_uri: url,
      verification_url: version === 1 ? url : undefined,
      expires_in: DEVICE_CODE_SECONDS,
      interval: INTERVAL_SECONDS,
      message: `To sign in, open ${url} in a browser and enter the code ${userCode}.`,
    };
  }

  /** The user's consent may yet take the application on, so it needs no principal so far. */
  private async findClient({ tenant, presented, snapshot }: ClientRequest): Promise<RegisteredApp> {
    const clientId = requireGuid(presented.clientId);
    if (namesNoTenant(tenant)) {
      await this.freshness.require(snapshot.system);
      return requireClient(await this.applications.resolveAtHome(snapshot, clientId));
    }
    const view = await this.clients.requireTenant(snapshot, tenant, clientId);
    return requireClient(await this.applications.resolveOrOffer(snapshot, view, clientId));
  }
}
