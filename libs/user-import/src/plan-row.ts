import { domainAndParents, domainOf, fold, invalid, userDefaults } from '#domain';
import type { DateOrder } from '#files';
import { guardFormulas, textOf, type ListedUser, type Row } from '#sheets';
import type { Column, Target } from './columns.js';
import type { Directory } from './directory.js';
import { newPassword } from './passwords.js';
import { addressIn, checkUserNameCell, cleaned, readPassword, readValue } from './values.js';

/** A row's cells that are used and not empty. */
export type Cells = Partial<Record<Target, string>>;

export interface PlanOptions {
  readonly dateOrder?: DateOrder;
  /** Puts every user name in this domain, whichever the sheet gives. */
  readonly domain?: string;
  /** Whether new users must choose another password when they first sign in, as by default. */
  readonly mustChange?: boolean;
}

export function cellsIn({ cells }: Row, columns: readonly Column[]): Cells {
  if (!cells) throw invalid('A quote is misplaced or never closed.');
  if (cells.slice(columns.length).some(Boolean)) {
    throw invalid(`The row has more cells than the header's ${columns.length}.`);
  }
  // Two stray quotes make one valid cell of the rows between them.
  const isRows = (cell: string): boolean =>
    cell.includes('\n') &&
    cell.includes('@') &&
    cell.split(/[,;\t|]/).length >= Math.max(2, columns.length);
  if (cells.some(isRows)) throw invalid('A cell seems to hold other rows. Look for a stray quote.');
  const used = columns.flatMap(({ target }, at): [Target, string][] => {
    const text = target === 'password' ? cells[at] : cleaned(cells[at] ?? '');
    return target && text ? [[target, text]] : [];
  });
  return Object.fromEntries(used);
}

/** A name without a domain gets the tenant's default one. */
export function userNameIn(cells: Cells, { domains }: Directory, options: PlanOptions): string {
  const given = addressIn(cells.userPrincipalName ?? cells.mail ?? '');
  if (!given) throw invalid('The row has no user name and no e-mail address.');
  if (cells.userPrincipalName) checkUserNameCell(given);
  else readValue('mail', given);
  const at = given.lastIndexOf('@');
  const domain =
    options.domain ??
    (at < 0 ? domains.find(({ isDefault }) => isDefault)?.id : given.slice(at + 1));
  return `${at < 0 ? given : given.slice(0, at)}@${domain}`;
}

/** The properties in which the row differs from the user, or all of them for a new one. */
export function propertiesIn(
  cells: Cells,
  held: ListedUser | undefined,
  { dateOrder }: PlanOptions,
): Record<string, unknown> {
  const { userPrincipalName, manager, password, ...others } = cells;
  const properties: Record<string, unknown> = {};
  for (const [target, text] of Object.entries(others) as [keyof typeof others, string][]) {
    const property = target === 'blocked' ? 'accountEnabled' : target;
    const before = cleaned(guardFormulas(textOf(held?.[property])));
    // What DirSync has stored need not pass today's rules, and an export of it is no change.
    if (target !== 'blocked' && text === before) continue;
    const value = readValue(target, text, dateOrder);
    if (textOf(value) !== textOf(held?.[property])) properties[property] = value;
  }
  return properties;
}

export interface NewUser {
  readonly body: Readonly<Record<string, unknown>>;
  /** Its password, if that was made here and so has to be passed on. */
  readonly generated?: string;
}

export function newUser(
  name: string,
  cells: Cells,
  { domains }: Directory,
  options: PlanOptions,
): NewUser {
  readValue('userPrincipalName', name);
  const domain = fold(domainOf(name));
  if (!domains.some(({ id, isVerified }) => isVerified && id === domain)) {
    throw invalid(
      `${domain} is not a verified domain of this tenant. Add it, or choose another domain for the user names.`,
    );
  }
  const properties = propertiesIn(cells, undefined, options);
  const body = { ...userDefaults(name, properties), userPrincipalName: name, ...properties };
  const chain = domainAndParents(domain);
  if (domains.some((each) => each.authenticationType === 'Federated' && chain.includes(each.id))) {
    if (!cells.onPremisesImmutableId)
      throw invalid(`${domain} is federated, so the user needs an immutable id.`);
    if (cells.password)
      throw invalid(`${domain} is federated, so its users have no password here.`);
    return { body };
  }
  const password = cells.password ? readPassword(cells.password) : newPassword();
  const passwordProfile = { password, forceChangePasswordNextSignIn: options.mustChange ?? true };
  return { body: { ...body, passwordProfile }, ...(!cells.password && { generated: password }) };
}
