import type { ChangeSubscription, Receiver } from '#domain';
import type { Binding, Keyring } from './keyring.js';

function binding(tenant: string, object: string): Binding {
  return { tenant, object, purpose: 'notification-receiver' };
}

export function sealReceiver(
  keyring: Keyring,
  tenantId: string,
  subscriptionId: string,
  receiver: Receiver,
): string {
  return keyring.seal(Buffer.from(JSON.stringify(receiver)), binding(tenantId, subscriptionId));
}

export function receiverOf(
  keyring: Keyring,
  tenantId: string,
  { id, sealedReceiver }: ChangeSubscription,
): Receiver {
  return JSON.parse(keyring.unseal(sealedReceiver, binding(tenantId, id)).toString()) as Receiver;
}
