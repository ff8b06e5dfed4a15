import { Controller, Get, Req, Res, UseFilters } from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { PROVIDER_PATHS } from '#domain';
import { readRedirect, TokenError, type LogoutSubject } from '#federation';
import { Endpoint } from '#platform';
import { ErrorPageFilter, field, missingField, ProjectionReader, redirect } from '#sign-in';
import { providerOfDomain } from '../upstream/protocol.js';
import { ProviderSignOut } from '../upstream/provider-sign-out.js';
import { domainIn } from '../upstream/saml/saml.controller.js';
import { SamlUpstream } from '../upstream/saml/saml.protocol.js';
import { SignOutHints } from '../upstream/sign-out-hints.js';
import { BrowserSignOut } from './browser-sign-out.js';

/** Where SAML and OpenID Connect providers send a browser that is signing out. */
@Controller()
@UseFilters(ErrorPageFilter)
export class ProviderSignOutController {
  constructor(
    private readonly projections: ProjectionReader,
    private readonly saml: SamlUpstream,
    private readonly hints: SignOutHints,
    private readonly providers: ProviderSignOut,
    private readonly signOut: BrowserSignOut,
  ) {}

  @Get(PROVIDER_PATHS.oidcSignedOut)
  @Endpoint({ access: 'anyone', summary: "After an OpenID provider's sign-out", query: ['state'] })
  signedOut(@Req() request: FastifyRequest, @Res() reply: FastifyReply): Promise<void> {
    return this.signOut.finish(reply, field(request.query, 'state'));
  }

  @Get(PROVIDER_PATHS.samlLogout(':domain'))
  @Endpoint({
    access: 'anyone',
    summary: "A SAML provider's logout request or response",
    query: ['SAMLRequest', 'SAMLResponse', 'RelayState', 'SigAlg', 'Signature'],
  })
  async logout(@Req() request: FastifyRequest, @Res() reply: FastifyReply): Promise<void> {
    const message = readRedirect(request.url);
    if (!message) throw missingField('SAMLRequest');
    // The sessions here have ended already, whatever a response says, so only its ticket is read.
    if (message.parameter === 'SAMLResponse') return this.signOut.finish(reply, message.relayState);
    const provider = await providerOfDomain(await this.projections.snapshot(), domainIn(request));
    if (provider?.federation.preferredAuthenticationProtocol !== 'saml') {
      throw new TokenError('issuer', 'This domain has no SAML provider.');
    }
    const hint = await this.hints.read<LogoutSubject>(request, provider);
    const { isThisBrowsers, url } = await this.saml.answerLogout(provider, message, hint);
    if (isThisBrowsers) {
      if (url) await this.providers.keepAnswer(request, url);
      return this.signOut.cleanUp(reply);
    }
    if (!url) throw new TokenError('unsolicited', 'This browser has no such session to end.');
    redirect(reply, url);
  }
}
