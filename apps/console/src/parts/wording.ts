import { operatorNameOf } from '#domain';
import type { NamedObjectResponse } from '#schema';

export function figure(count: number): string {
  return count.toLocaleString('en');
}

export function counted(count: number, noun: string): string {
  return `${figure(count)} ${noun}${count === 1 ? '' : 's'}`;
}

/** `ReplyUrlAdded` gives "Reply URL added". */
export function inWords(name: string): string {
  const words = name.replace(/(?<=[a-z])(?=[A-Z])/g, ' ').toLowerCase();
  return (words.charAt(0).toUpperCase() + words.slice(1)).replace(/\b(url|sku)\b/gi, (word) =>
    word.toUpperCase(),
  );
}

/** For an actor that is no object: an operator, or Tenantry itself. */
export function actorInWords(actor: string): string {
  const name = operatorNameOf(actor);
  return name ? `Operator ${name}` : inWords(actor);
}

export function duration(milliseconds: number): string {
  const seconds = Math.max(0, Math.round(milliseconds / 1000));
  const minutes = Math.floor(seconds / 60);
  const hours = Math.floor(minutes / 60);
  if (seconds < 60) return `${seconds} s`;
  if (minutes < 60) return `${minutes} min ${seconds % 60} s`;
  if (hours < 48) return `${hours} h ${minutes % 60} min`;
  return `${figure(Math.floor(hours / 24))} days`;
}

/** What tells an object from another of the same name. */
export function distinctionOf(object: NamedObjectResponse & { domain?: string }): string {
  return object.userPrincipalName ?? object.domain ?? object.appId ?? object.id;
}
