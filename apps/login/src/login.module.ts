import { Module } from '@nestjs/common';
import { SignInModule } from '#sign-in';
import { HomeController } from './account/home.controller.js';
import { ACCOUNT_CONTROLLERS, ACCOUNT_PROVIDERS } from './account/index.js';
import { ChosenPasswords } from './flow/chosen-passwords.js';
import { ContinueController } from './flow/continue.controller.js';
import { DirectoryClient } from './flow/directory-client.js';
import { Forms } from './flow/forms.js';
import { LoginCookies } from './flow/login-cookies.js';
import { LoginFlow } from './flow/login-flow.js';
import { LogoController } from './flow/logo.controller.js';
import { MethodChanges } from './flow/method-changes.js';
import { OwnPages } from './flow/own-pages.js';
import { OwnPolicies } from './flow/own-policies.js';
import { RepeatedPosts } from './flow/repeated-posts.js';
import { SessionWriter } from './flow/session-writer.js';
import { STEPS, type Step } from './flow/step.js';
import { BrowserSignOut } from './sign-out/browser-sign-out.js';
import { ProviderSignOutController } from './sign-out/provider-sign-out.controller.js';
import { NewPasswordFactorController } from './steps/new-password/factor.controller.js';
import { NewPasswordController } from './steps/new-password/new-password.controller.js';
import { NewPasswordStep } from './steps/new-password/new-password.step.js';
import { PasskeyRegistration } from './steps/passkey/passkey-registration.js';
import { PasskeyController } from './steps/passkey-sign-in/passkey.controller.js';
import { Passkeys } from './steps/passkey/passkeys.js';
import { PasskeyRegistrationController } from './steps/passkey/registration.controller.js';
import { OtherAccountController } from './steps/password/other-account.controller.js';
import { PasswordController } from './steps/password/password.controller.js';
import { PasswordStep } from './steps/password/password.step.js';
import { QuestionController } from './steps/question/question.controller.js';
import { QuestionStep } from './steps/question/question.step.js';
import { AfterEnrolment } from './steps/recovery-codes/after-enrolment.js';
import { RequestLimits } from './steps/reset/request-limits.js';
import { ResetRequestController } from './steps/reset/request.controller.js';
import { ResetFactorController } from './steps/reset/reset-factor.controller.js';
import { ResetLinks } from './steps/reset/reset-links.js';
import { ResetSteps } from './steps/reset/reset-steps.js';
import { ResetController } from './steps/reset/reset.controller.js';
import { Codes } from './steps/codes/codes.js';
import { FactorBeforePassword } from './steps/second-factor/factor-before-password.js';
import { SecondFactorController } from './steps/second-factor/second-factor.controller.js';
import { SecondFactorStep } from './steps/second-factor/second-factor.step.js';
import { Authenticators } from './steps/totp/authenticators.js';
import { EnrolController } from './steps/totp/enrol.controller.js';
import { EnrolStep } from './steps/totp/enrol.step.js';
import { AnswerStep } from './sts-hop/answer.step.js';
import { StsDetour } from './sts-hop/sts-detour.js';
import { StsHopController } from './sts-hop/sts-hop.controller.js';
import { UPSTREAM_CONTROLLERS, UPSTREAM_PROVIDERS } from './upstream/index.js';
import { UpstreamStep } from './upstream/upstream.step.js';

/** One for each name that `nextStep` can give. */
const LOGIN_STEPS = [
  PasswordStep,
  UpstreamStep,
  NewPasswordStep,
  SecondFactorStep,
  EnrolStep,
  QuestionStep,
  AnswerStep,
];

@Module({
  imports: [SignInModule],
  controllers: [
    ...ACCOUNT_CONTROLLERS,
    ContinueController,
    EnrolController,
    HomeController,
    LogoController,
    NewPasswordController,
    NewPasswordFactorController,
    OtherAccountController,
    PasskeyController,
    PasskeyRegistrationController,
    PasswordController,
    ProviderSignOutController,
    QuestionController,
    ResetController,
    ResetFactorController,
    ResetRequestController,
    SecondFactorController,
    StsHopController,
    ...UPSTREAM_CONTROLLERS,
  ],
  providers: [
    ...ACCOUNT_PROVIDERS,
    AfterEnrolment,
    Authenticators,
    BrowserSignOut,
    ChosenPasswords,
    Codes,
    DirectoryClient,
    FactorBeforePassword,
    Forms,
    LoginCookies,
    LoginFlow,
    MethodChanges,
    OwnPages,
    OwnPolicies,
    PasskeyRegistration,
    Passkeys,
    RepeatedPosts,
    RequestLimits,
    ResetLinks,
    ResetSteps,
    SessionWriter,
    StsDetour,
    ...UPSTREAM_PROVIDERS,
    ...LOGIN_STEPS,
    { provide: STEPS, inject: LOGIN_STEPS, useFactory: (...all: Step[]) => all },
  ],
})
export class LoginModule {}
