export { cellsOf, CsvRows, DELIMITERS, LINE_END, type Row } from './csv-rows.js';
export { guardFormulas, KEPT_AS_TEXT, plainText } from './formulas.js';
export { MOST_SHEET_BYTES, readTables, type Table } from './read-tables.js';
export { USER_COLUMNS, USER_QUERY, type ListedUser } from './users/export.js';
export { USER_FIELDS, type UserField } from './users/fields.js';
export { BYTE_ORDER_MARK, csvFile, csvLines, textOf } from './write-csv.js';
