export { parseFilter } from './filter.js';
export { parseOrderBy } from './order-by.js';
export { QueryError } from './query-error.js';
export { parseSearch } from './search.js';
export type * from './tree.js';
