import { runAlone } from '#platform';
import { DeliveryModule } from './delivery.module.js';

await runAlone('delivery', () => DeliveryModule);
