import { Inject, Injectable } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { LRUCache } from 'lru-cache';
import { isGuid, v1IssuerOf } from '#domain';
import { quote, writeMetadata, type MetadataContent, type SigningKey } from '#federation';
import { SETTINGS, type Settings } from '#platform';
import { SignInError, type Snapshot } from '#sign-in';
import { samlEndpointOf } from '../applications/endpoints.js';
import {
  findApp,
  requiresSignedRequests,
  type RegisteredApp,
} from '../applications/registered-app.js';

export function noSuchTenant(name: string): SignInError {
  return new SignInError({
    code: 'AADSTS90002',
    status: 404,
    title: 'There is no such tenant',
    message: `Tenant ${quote(name)} was not found.`,
    advice: "Use the tenant's id or one of its verified domains.",
  });
}

/** The application that a document is asked for. It is found however stale the projections are. */
export async function describedApp(
  snapshot: Snapshot,
  tenantName: string,
  appId: string,
): Promise<RegisteredApp> {
  const tenant = await snapshot.tenant(tenantName);
  if (!tenant) throw noSuchTenant(tenantName);
  const app = isGuid(appId) ? await findApp(snapshot, tenant, appId.toLowerCase()) : undefined;
  if (app) return app;
  throw new SignInError({
    code: 'AADSTS700016',
    status: 404,
    title: 'There is no such application',
    message: `No application with the appId ${quote(appId)} was found in tenant ${tenant.id}.`,
    advice: 'Check the appId. A new application is known once SYNC has provisioned it.',
  });
}

/** Signs and sends the metadata of WS-Federation and SAML, which share one format. */
@Injectable()
export class MetadataDocuments {
  /** Anyone may ask, and each document costs a signature. */
  private readonly documents = new LRUCache<string, string>({
    maxSize: 2 ** 22,
    sizeCalculation: (document, version) => document.length + version.length,
  });

  constructor(@Inject(SETTINGS) private readonly settings: Settings) {}

  /** What a document says of the application's SAML 2.0 identity provider. */
  samlPartsOf(app: RegisteredApp): Pick<MetadataContent, 'entityId' | 'saml'> {
    const { stsUrl } = this.settings;
    const endpoint = samlEndpointOf(stsUrl, app.tenant.id);
    return {
      entityId: v1IssuerOf(stsUrl, app.tenant.id),
      saml: { endpoint, wantsSignedRequests: requiresSignedRequests(app) },
    };
  }

  async send(reply: FastifyReply, content: MetadataContent, key: SigningKey): Promise<void> {
    const certificates = [key.certificate, ...content.signingCertificates];
    const signingCertificates = certificates.map(({ fingerprint256 }) => fingerprint256);
    const version = JSON.stringify({ ...content, signingCertificates });
    const document = this.documents.get(version) ?? (await writeMetadata(content, key));
    this.documents.set(version, document);
    void reply.type('application/xml; charset=utf-8').send(document);
  }
}
