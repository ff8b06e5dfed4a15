import { postingPage, type Page } from '#markup';
import { ParameterError, repeatedParameter } from '../errors.js';
import { LIMITS } from '../limits.js';
import { inflated } from './redirect.js';
import {
  base64Bytes,
  checkRelayState,
  documentIn,
  oversizeParameter,
  parameterAmong,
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
  return postingPage({
    title: 'Returning to the application',
    address,
    fields: { [parameter]: Buffer.from(xml).toString('base64'), RelayState: relayState },
  });
}
