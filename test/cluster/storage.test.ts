import { inject } from 'vitest';
import { storeContracts } from '../../libs/storage/src/testing/contracts.js';
import { mongoBackend } from '../../libs/storage/src/testing/mongo-backend.js';

storeContracts(() => mongoBackend(inject('mongoUrl')));
