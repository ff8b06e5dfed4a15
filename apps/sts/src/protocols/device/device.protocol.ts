import { Inject, Injectable } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { SETTINGS, type Settings } from '#platform';
import { sendPage, SignInError, type Refusal, type SignInRequest } from '#sign-in';
import type { Identity } from '../../claims/identity.js';
import type { Answer, Protocol } from '../../sign-in/protocol.js';
import { DEVICE_LOGIN_PATH, DeviceCodes } from '../../token/device-codes.js';
import { delegationOf } from '../../token/user-access.js';
import { OAUTH_VOCABULARY } from '../oidc/oidc.protocol.js';
import { outcomePage } from './pages.js';

export interface DeviceDetails {
  readonly userCode: string;
}

type DeviceSignIn = SignInRequest<DeviceDetails>;

const DECLINED = 'AADSTS65004';

/** The browser's half of the device code grant. Its answer is stored for the device to fetch. */
@Injectable()
export class DeviceProtocol implements Protocol<DeviceDetails> {
  readonly name = 'device_code';
  readonly recordedAs = 'oidc';
  readonly vocabulary = OAUTH_VOCABULARY;
  private readonly url: string;

  constructor(
    @Inject(SETTINGS) settings: Settings,
    private readonly devices: DeviceCodes,
  ) {
    this.url = settings.stsUrl + DEVICE_LOGIN_PATH;
  }

  urlOf({ details, maxAgeMs }: DeviceSignIn): string {
    return `${this.url}?user_code=${details.userCode}${maxAgeMs === 0 ? '&prompt=login' : ''}`;
  }

  channelOf(): 'device' {
    return 'device';
  }

  /** Nothing is sent to the application, so the only address is our own page's. */
  addressesOf(): string[] {
    return [this.url];
  }

  async answer({ details }: DeviceSignIn, identity: Identity): Promise<Answer> {
    const user = delegationOf(identity).authentication;
    if (await this.devices.settle(details.userCode, { user })) {
      return { send: (reply) => sendPage(reply, outcomePage(true)) };
    }
    throw new SignInError({
      code: 'AADSTS70019',
      status: 400,
      message: 'The code has expired, or has been used already.',
      advice: 'Start again on the device, to get a new code.',
      link: { id: 'try-again', text: 'Enter another code', url: this.url },
    });
  }

  /** After any other refusal the device goes on waiting, since another account may do. */
  async deny(reply: FastifyReply, { details }: DeviceSignIn, { code }: Refusal): Promise<boolean> {
    if (code !== DECLINED || !(await this.devices.settle(details.userCode, {}))) return false;
    sendPage(reply, outcomePage(false));
    return true;
  }

  signOutNoticeOf(): undefined {
    return undefined;
  }
}
