import { Module, type DynamicModule } from '@nestjs/common';
import { SignInModule } from '#sign-in';
import { Applications } from './applications/applications.js';
import { Identities } from './claims/identity.js';
import { DeviceCodeController } from './protocols/device/device-code.controller.js';
import { DeviceLoginController } from './protocols/device/device-login.controller.js';
import { DeviceProtocol } from './protocols/device/device.protocol.js';
import { GuessLimit } from './protocols/device/guess-limit.js';
import { MetadataDocuments } from './protocols/metadata-documents.js';
import { AuthorizeController } from './protocols/oidc/authorize.controller.js';
import { BackChannel } from './protocols/oidc/back-channel.js';
import { DiscoveryController } from './protocols/oidc/discovery.controller.js';
import { Hints } from './protocols/oidc/hints.js';
import { LogoutController } from './protocols/oidc/logout.controller.js';
import { OidcProtocol } from './protocols/oidc/oidc.protocol.js';
import { UserInfoController } from './protocols/oidc/userinfo.controller.js';
import { TokenPreviewController } from './protocols/preview/token-preview.controller.js';
import { TokenPreviews } from './protocols/preview/token-previews.js';
import { SAML_CONTROLLERS, SAML_PROVIDERS } from './protocols/saml/saml-parts.js';
import { SamlProtocol } from './protocols/saml/saml.protocol.js';
import { FederationMetadataController } from './protocols/wsfed/federation-metadata.controller.js';
import { WsFederationController } from './protocols/wsfed/wsfed.controller.js';
import { WsFederationProtocol } from './protocols/wsfed/wsfed.protocol.js';
import { CheckServices } from './sign-in/checks/check.js';
import { GrantPipeline } from './sign-in/grant-pipeline.js';
import { LoginHopController } from './sign-in/login-hop.controller.js';
import { LoginHop } from './sign-in/login-hop.js';
import { SignInPipeline } from './sign-in/pipeline.js';
import { PrincipalKeys } from './sign-in/principal-keys.js';
import { Protocols, PROTOCOLS, type Protocol } from './sign-in/protocol.js';
import { SessionUpdateController } from './sign-in/session-update.controller.js';
import { SignOutPipeline } from './sign-in/sign-out.js';
import { TOKEN_CONTROLLERS, TOKEN_PROVIDERS } from './token/token-parts.js';

/** The protocols by which users sign in. Each is a folder in `protocols`. */
const SIGN_IN_PROTOCOLS = [WsFederationProtocol, OidcProtocol, SamlProtocol, DeviceProtocol];

@Module({
  imports: [SignInModule],
  controllers: [
    AuthorizeController,
    DeviceCodeController,
    DeviceLoginController,
    DiscoveryController,
    FederationMetadataController,
    LoginHopController,
    SessionUpdateController,
    LogoutController,
    TokenPreviewController,
    UserInfoController,
    WsFederationController,
    ...SAML_CONTROLLERS,
    ...TOKEN_CONTROLLERS,
  ],
  providers: [
    Applications,
    BackChannel,
    CheckServices,
    GrantPipeline,
    GuessLimit,
    Hints,
    Identities,
    LoginHop,
    MetadataDocuments,
    PrincipalKeys,
    Protocols,
    SignInPipeline,
    SignOutPipeline,
    TokenPreviews,
    ...SAML_PROVIDERS,
    ...TOKEN_PROVIDERS,
    ...SIGN_IN_PROTOCOLS,
    { provide: PROTOCOLS, inject: SIGN_IN_PROTOCOLS, useFactory: (...all: Protocol[]) => all },
  ],
})
export class StsModule {
  static async inTestMode(): Promise<DynamicModule> {
    const { TestTokenController } = await import('./token/test-token.controller.js');
    return { module: StsModule, controllers: [TestTokenController] };
  }
}
