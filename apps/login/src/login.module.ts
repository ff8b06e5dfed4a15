import { Module } from '@nestjs/common';
import { SignInModule } from '#sign-in';

@Module({ imports: [SignInModule] })
export class LoginModule {}
