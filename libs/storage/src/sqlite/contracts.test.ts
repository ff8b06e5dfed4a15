import { storeContracts } from '../testing/contracts.js';
import { sqliteBackend } from '../testing/sqlite-backend.js';

storeContracts(sqliteBackend);
