import { inject, onTestFinished } from 'vitest';
import { replicaCases } from '../../apps/delivery/src/testing/replica-cases.js';
import { mongoBackend } from '../../libs/storage/src/testing/mongo-backend.js';

replicaCases((clock) => {
  const backend = mongoBackend(inject('mongoUrl'));
  onTestFinished(() => backend.remove());
  return backend.open(clock);
});
