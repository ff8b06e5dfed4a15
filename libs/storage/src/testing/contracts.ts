import { deliveryContract } from './delivery-contract.js';
import { directoryContract } from './directory-contract.js';
import { expiringContract } from './expiring-contract.js';
import { useStores, type Backend } from './fixtures.js';
import { keyringContract } from './keyring-contract.js';
import { portionContract } from './portion-contract.js';
import { queryContract } from './query-contract.js';
import { refreshTokenContract } from './refresh-token-contract.js';
import { syncContract } from './sync-contract.js';

/** Every back end runs all of these. */
export function storeContracts(createBackend: () => Backend) {
  const subject = useStores(createBackend);
  directoryContract(subject);
  queryContract(subject);
  portionContract(subject);
  syncContract(subject);
  deliveryContract(subject);
  expiringContract(subject);
  refreshTokenContract(subject);
  keyringContract(createBackend);
}
