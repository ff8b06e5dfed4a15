export const NS = {
  addressing: 'http://www.w3.org/2005/08/addressing',
  authorization: 'http://docs.oasis-open.org/wsfed/authorization/200706',
  federation: 'http://docs.oasis-open.org/wsfed/federation/200706',
  metadata: 'urn:oasis:names:tc:SAML:2.0:metadata',
  policy: 'http://schemas.xmlsoap.org/ws/2004/09/policy',
  saml11: 'urn:oasis:names:tc:SAML:1.0:assertion',
  saml20: 'urn:oasis:names:tc:SAML:2.0:assertion',
  schemaInstance: 'http://www.w3.org/2001/XMLSchema-instance',
  signature: 'http://www.w3.org/2000/09/xmldsig#',
  trust13: 'http://docs.oasis-open.org/ws-sx/ws-trust/200512',
  trust2005: 'http://schemas.xmlsoap.org/ws/2005/02/trust',
  utility: 'http://docs.oasis-open.org/wss/2004/01/oasis-200401-wss-wssecurity-utility-1.0.xsd',
} as const;
