import { Module, type DynamicModule } from '@nestjs/common';
import { GraphApi } from './graph/graph-api.js';
import { GraphModule } from './graph/graph.module.js';
import { TENANTRY_ROUTES } from './operator/console/tenantry.routes.js';
import { OperatorModule } from './operator/operator.module.js';
import { RESOURCES } from './resources/resources.js';
import { ResourcesModule } from './resources/resources.module.js';
import { RESOURCE_ROUTES } from './resources/routes.js';
import { ScimModule } from './scim/scim.module.js';
import { SimulationModule } from './simulation/simulation.module.js';
import { SIMULATION_ROUTES } from './simulation/simulation.routes.js';

export const GRAPH_API = new GraphApi(RESOURCES, [
  ...RESOURCE_ROUTES,
  ...TENANTRY_ROUTES,
  ...SIMULATION_ROUTES,
]);

const graph = GraphModule.serving(GRAPH_API, OperatorModule, SimulationModule);

@Module({
  imports: [ResourcesModule, OperatorModule, graph, ScimModule.beside(graph)],
})
export class DirectoryModule {
  static async inTestMode(): Promise<DynamicModule> {
    const { TestModeModule } = await import('./test-mode/test-mode.module.js');
    return { module: DirectoryModule, imports: [TestModeModule] };
  }
}
