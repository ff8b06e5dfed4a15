import type { Provider } from '@nestjs/common';
import { OidcClients } from './oidc/clients.js';
import { OidcUpstreamController } from './oidc/oidc.controller.js';
import { OidcUpstream } from './oidc/oidc.protocol.js';
import { UPSTREAM_PROTOCOLS, type UpstreamProtocol } from './protocol.js';
import { ProviderAnswers } from './provider-answers.js';
import { ProviderSignOut } from './provider-sign-out.js';
import { ProviderUsers } from './provider-users.js';
import { Publications } from './publications.js';
import { SamlUpstreamController } from './saml/saml.controller.js';
import { SamlUpstream } from './saml/saml.protocol.js';
import { SignOutHints } from './sign-out-hints.js';
import { UpstreamController } from './upstream.controller.js';
import { WsFedUpstreamController } from './wsfed/wsfed.controller.js';
import { WsFedUpstream } from './wsfed/wsfed.protocol.js';
import { XmlTokens } from './xml-tokens.js';

const PROTOCOLS = [WsFedUpstream, SamlUpstream, OidcUpstream];

export const UPSTREAM_CONTROLLERS = [
  OidcUpstreamController,
  SamlUpstreamController,
  UpstreamController,
  WsFedUpstreamController,
];

export const UPSTREAM_PROVIDERS: Provider[] = [
  OidcClients,
  ProviderAnswers,
  ProviderSignOut,
  ProviderUsers,
  Publications,
  SignOutHints,
  XmlTokens,
  ...PROTOCOLS,
  {
    provide: UPSTREAM_PROTOCOLS,
    inject: PROTOCOLS,
    useFactory: (...all: UpstreamProtocol[]) =>
      Object.fromEntries(all.map((protocol) => [protocol.name, protocol])),
  },
];
