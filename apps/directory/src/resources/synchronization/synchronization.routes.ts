import type { GraphRoute } from '../../graph/route.js';
import { ACCOUNTS_ROUTE } from './account.routes.js';
import { JOB_ROUTES } from './job.routes.js';
import { ON_DEMAND_ROUTE } from './on-demand.routes.js';
import { SURVEY_ROUTES } from './survey.routes.js';
import { TARGET_ROUTES } from './target.routes.js';

export const SYNCHRONIZATION_ROUTES: GraphRoute[] = [
  ...TARGET_ROUTES,
  ...JOB_ROUTES,
  ON_DEMAND_ROUTE,
  ...SURVEY_ROUTES,
  ACCOUNTS_ROUTE,
];
