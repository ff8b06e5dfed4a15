import type { Application, ServicePrincipal } from '#domain';

/** The tag by which Entra ID hides an application from its users' list. */
const HIDDEN = 'HideApp';

export interface ListedApp {
  readonly principal: Pick<
    ServicePrincipal,
    'appId' | 'tags' | 'homepage' | 'loginUrl' | 'preferredSingleSignOnMode'
  >;
  readonly home?: { readonly application: Pick<Application, 'tags' | 'homepage'> };
}

const isWebUrl = (text: string | undefined): boolean =>
  text !== undefined && /^https?:\/\//i.test(text) && URL.canParse(text);

/** Where a user opens an application, unless it is hidden or has no such place. */
export function startUrlOf({ principal, home }: ListedApp, tenantUrl: string): string | undefined {
  if (principal.tags?.includes(HIDDEN) || home?.application.tags?.includes(HIDDEN))
    return undefined;
  const isSaml = principal.preferredSingleSignOnMode === 'saml';
  const launchUrl = isSaml ? `${tenantUrl}/launch/${principal.appId}` : undefined;
  return [principal.loginUrl, launchUrl, principal.homepage, home?.application.homepage].find(
    isWebUrl,
  );
}
