export type ScalarType = 'string' | 'exact' | 'guid' | 'boolean' | 'dateTime' | 'integer';

export type PropertyType =
  ScalarType | { readonly items: ScalarType | Readonly<Record<string, ScalarType>> };

/** The properties that a query may name, by their proper spelling. A name may be a path, as `a/b` is. */
export type Properties = Readonly<Record<string, PropertyType>>;

/**
 * Text as written, not folded; GUIDs in lower case; times as `toISOString` gives them; whole numbers
 * as `String` gives them.
 */
export type Literal = string | boolean | null;

/**
 * A store-neutral condition. Logic is two-valued: a missing property equals null, differs from
 * every other literal, and fails every other test; `not` is the plain complement.
 */
export type Filter =
  | { readonly kind: 'and' | 'or'; readonly operands: readonly Filter[] }
  | { readonly kind: 'not'; readonly operand: Filter }
  | {
      readonly kind: 'eq' | 'ne' | 'ge' | 'le' | 'gt' | 'lt';
      readonly property: string;
      readonly value: Literal;
    }
  | { readonly kind: 'in'; readonly property: string; readonly values: readonly Literal[] }
  /** `search` matches where each word of the value starts a word of the property. */
  | {
      readonly kind: 'startswith' | 'endswith' | 'search';
      readonly property: string;
      readonly value: string;
    }
  /** In `predicate`, the property '' is the item itself. With no predicate, any item matches. */
  | { readonly kind: 'any'; readonly property: string; readonly predicate?: Filter };

export interface OrderBy {
  readonly property: string;
  readonly descending: boolean;
}
