export { labelOf, TARGETS, targetNamed, type Column, type Target } from './columns.js';
export { readDirectory, type Directory, type Graph } from './directory.js';
export { PASSWORD_HEADINGS, type FirstPassword } from './passwords.js';
export type { PlanOptions } from './plan-row.js';
export { planImport, type Change, type Plan } from './plan.js';
export { passwordsOf, runImport, type Outcome } from './run.js';
export { readSheet, type RowError, type Sheet, type SheetOptions } from './sheet.js';
export { changeInWords, summaryOf, warningsOf } from './wording.js';
