import { Module } from '@nestjs/common';
import { SignInModule } from '#sign-in';
import { Accounts } from './password/accounts.js';
import { DirectoryClient } from './password/directory-client.js';
import { Forms } from './password/forms.js';
import { Lockout } from './password/lockout.js';
import { NewPasswordController } from './password/new-password.controller.js';
import { PasswordController } from './password/password.controller.js';
import { BrowserSessions } from './sessions/browser-sessions.js';
import { BrowserSignOut } from './sign-out/browser-sign-out.js';
import { UpstreamSignIn } from './upstream/upstream-sign-in.js';
import { WsFederationController } from './wsfed/wsfed.controller.js';

@Module({
  imports: [SignInModule],
  controllers: [NewPasswordController, PasswordController, WsFederationController],
  providers: [
    Accounts,
    BrowserSessions,
    BrowserSignOut,
    DirectoryClient,
    Forms,
    Lockout,
    UpstreamSignIn,
  ],
})
export class LoginModule {}
