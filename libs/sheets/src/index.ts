export { unguardFormulas } from './formulas.js';
export { USER_COLUMNS, USER_QUERY, type ListedUser } from './users/export.js';
export { BYTE_ORDER_MARK, csvFile, csvLines } from './write-csv.js';
