import { Module } from '@nestjs/common';
import { SignInModule } from '#sign-in';
import { Applications } from './applications/applications.js';
import { UserTokens } from './claims/user-tokens.js';
import { DiscoveryController } from './metadata/discovery.controller.js';
import { FederationMetadataController } from './metadata/federation-metadata.controller.js';
import { AccessTokens } from './oauth/access-tokens.js';
import { ClientCredentialsController } from './oauth/client-credentials.controller.js';
import { SymmetricKeyController } from './oauth/symmetric-key.controller.js';
import { PassiveSignIn } from './wsfed/passive-sign-in.js';
import { PassiveSignOut } from './wsfed/passive-sign-out.js';
import { RelyingParties } from './wsfed/relying-parties.js';
import { StsSessions } from './wsfed/sts-sessions.js';
import { WsFederationController } from './wsfed/wsfed.controller.js';

@Module({
  imports: [SignInModule],
  controllers: [
    ClientCredentialsController,
    DiscoveryController,
    FederationMetadataController,
    SymmetricKeyController,
    WsFederationController,
  ],
  providers: [
    AccessTokens,
    Applications,
    PassiveSignIn,
    PassiveSignOut,
    RelyingParties,
    StsSessions,
    UserTokens,
  ],
})
export class StsModule {}
