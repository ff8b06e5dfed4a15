import { html, page, type Page } from '#markup';
import { ParameterError } from '../errors.js';
import { LIMITS } from '../limits.js';
import { inflated } from './redirect.js';
import {
  base64Bytes,
  checkRelayState,
  documentIn,
  oversizeParameter,
  parameterAmong,
  repeatedParameter,
  type SamlMessage,
} from './saml-parameters.js';

function valueIn(form: unknown, name: string): string | undefined {
  if (typeof form !== 'object' || form === null || !Object.hasOwn(form, name)) return undefined;
  const value = (form as Record<string, unknown>)[name];
  if (typeof value === 'string') return value;
  throw repeatedParameter(name);
}

/** The binding has no compression, but node-saml and others compress a posted request too. */
function unpacked(name: string, bytes: Buffer): Buffer {
  if (bytes.length > LIMITS.samlRequestBytes)
    throw oversizeParameter(name, LIMITS.samlRequestBytes);
  try {
    return inflated(name, bytes);
  } catch (error) {
    if (error instanceof ParameterError && error.reason === 'invalid') return bytes;
    throw error;
  }
}

/** Reads a service provider's message, if there is one, from a parsed form. */
export function readPost(form: unknown): SamlMessage | undefined {
  const parameter = parameterAmong((name) => Boolean(valueIn(form, name)));
  if (!parameter) return undefined;
  const bytes = base64Bytes(parameter, valueIn(form, parameter) ?? '');
  return {
    parameter,
    xml: documentIn(parameter, unpacked(parameter, bytes)),
    relayState: checkRelayState(valueIn(form, 'RelayState')),
  };
}

/** The page that posts a message, to an address that the caller has checked is registered. */
export function samlPostPage(address: string, { parameter, xml, relayState }: SamlMessage): Page {
  if (!/^https?:\/\//i.test(address)) throw new TypeError('An address must be http or https.');
  return page({
    title: 'Returning to the application',
    body: html`<h1>Returning to the application</h1>
      <form method="post" action="${address}">
        <input type="hidden" name="${parameter}" value="${Buffer.from(xml).toString('base64')}" />
        ${relayState !== undefined && html`<input type="hidden" name="RelayState" value="${relayState}" />`}
        <button type="submit">Continue</button>
      </form>`,
    // A click while the post is under way would send the one-time message twice.
    script: 'document.querySelector("button").disabled = true; document.forms[0].submit();',
    // The recipient may answer with a redirect to anywhere.
    formAction: 'any',
  });
}
