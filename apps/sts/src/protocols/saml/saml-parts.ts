import { Continuations } from './continuations.js';
import { IncomingMessages } from './incoming.js';
import { LaunchController } from './launch.controller.js';
import { SamlMetadataController } from './metadata.controller.js';
import { SamlParticipants } from './participants.js';
import { SamlController } from './saml.controller.js';
import { SingleLogout } from './single-logout.js';

export const SAML_CONTROLLERS = [LaunchController, SamlController, SamlMetadataController];
export const SAML_PROVIDERS = [Continuations, IncomingMessages, SamlParticipants, SingleLogout];
