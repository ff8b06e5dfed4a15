export {
  checkFederationFolder,
  type CheckOptions,
  type FileCheck,
  type FolderCheck,
} from './check-folder.js';
export { formatFolderCheck } from './format-check.js';
