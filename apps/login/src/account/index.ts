import { ApplicationsController } from './applications/applications.controller.js';
import { ConsentsController } from './consents/consents.controller.js';
import { AccountPages } from './frame/account-pages.js';
import { AccountPosts } from './frame/account-posts.js';
import { Notices } from './frame/notices.js';
import { MethodsController } from './methods/methods.controller.js';
import { RecoveryCodesController } from './methods/recovery-codes.controller.js';
import { RemovalController } from './methods/removal.controller.js';
import { ChangePasswordController } from './password/change-password.controller.js';
import { OwnSessions } from './sessions/own-sessions.js';
import { SessionsController } from './sessions/sessions.controller.js';
import { OwnSignIns } from './sign-ins/own-sign-ins.js';
import { SignInsController } from './sign-ins/sign-ins.controller.js';

export const ACCOUNT_CONTROLLERS = [
  ApplicationsController,
  ChangePasswordController,
  ConsentsController,
  MethodsController,
  RecoveryCodesController,
  RemovalController,
  SessionsController,
  SignInsController,
];

export const ACCOUNT_PROVIDERS = [AccountPages, AccountPosts, Notices, OwnSessions, OwnSignIns];
