import { Option, type Command } from 'commander';
import { asImage, brandingPath } from '#client';
import type { BrandingResponse } from '#schema';
import { details, readSmallFile } from '#terminal';
import { defineCommand, defineGroup, HEADINGS } from '../invocation/define.js';
import { defined, someChanges } from '../invocation/flags.js';
import type { Invocation } from '../invocation/invocation.js';

interface BrandingOptions {
  readonly color?: string;
  readonly text?: string;
  /** It is false after `--no-logo`. */
  readonly logo?: string | false;
}

function inWords(branding: BrandingResponse): string {
  const { backgroundColor, signInPageText, bannerLogoRelativeUrl, cdnList } = branding;
  const logo = bannerLogoRelativeUrl && `${cdnList[0]}/${bannerLogoRelativeUrl}`;
  return (
    details({ colour: backgroundColor, logo, text: signInPageText?.split('\n') }) ||
    'The sign-in pages have the default look.'
  );
}

async function show(call: Invocation): Promise<void> {
  const graph = await call.graph();
  const branding = await graph.get<BrandingResponse>(await brandingPath(graph));
  call.report(branding, () => inWords(branding));
}

async function set(call: Invocation<BrandingOptions>): Promise<void> {
  const { color, text, logo } = call.options;
  const changes = defined({ backgroundColor: color, signInPageText: text });
  someChanges({ ...changes, logo });
  const image = typeof logo === 'string' ? readSmallFile(logo, asImage) : undefined;
  const graph = await call.graph();
  const path = await brandingPath(graph);
  if (Object.keys(changes).length > 0) await call.write(graph, 'PATCH', path, changes);
  if (logo !== undefined) {
    await call.write(graph, image ? 'PUT' : 'DELETE', `${path}/bannerLogo`, image);
  }
  call.say(await graph.get<BrandingResponse>(path), 'Changed the look of the sign-in pages.');
}

async function reset(call: Invocation): Promise<void> {
  const graph = await call.graph();
  await call.write(graph, 'DELETE', await brandingPath(graph));
  call.say({ reset: true }, 'Gave the sign-in pages the default look.');
}

export function addBranding(program: Command): void {
  const group = defineGroup(program, {
    usage: 'branding',
    about: "The logo, colour and text of a tenant's sign-in pages",
    heading: HEADINGS.directory,
  });
  defineCommand(group, { usage: 'show', about: 'Show them', examples: ['branding show'] }, show);
  defineCommand(
    group,
    {
      usage: 'set',
      about: 'Change some of them',
      options: [
        new Option('--color <hex>', 'such as 0b5c4a; an empty value removes it'),
        new Option('--text <text>', 'shown under each page; an empty value removes it'),
        new Option('--logo <file>', 'a PNG, JPEG or GIF of up to 100 KiB'),
        new Option('--no-logo', 'remove the logo'),
      ],
      examples: ['branding set --color 0b5c4a', 'branding set --logo logo.png --text ""'],
    },
    set,
  );
  defineCommand(
    group,
    { usage: 'reset', about: 'Remove all three', examples: ['branding reset'] },
    reset,
  );
}
