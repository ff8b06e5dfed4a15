import { html, page, type Page } from '#markup';

/** The page that posts a request to a provider: by script, or by a button without one. */
export function requestPage(endpoint: string, xml: string, relayState: string): Page {
  return page({
    title: 'Going to your organisation',
    body: html`<h1>Going to your organisation</h1>
      <form method="post" action="${endpoint}">
        <input type="hidden" name="SAMLRequest" value="${Buffer.from(xml).toString('base64')}" />
        <input type="hidden" name="RelayState" value="${relayState}" />
        <p>You sign in at ${new URL(endpoint).host}.</p>
        <button type="submit">Continue</button>
      </form>`,
    script: 'document.forms[0].submit();',
    // The provider may answer with a redirect to anywhere.
    formAction: 'any',
  });
}
