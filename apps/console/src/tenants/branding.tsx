import type { ReactNode } from 'react';
import type { BrandingResponse } from '#schema';
import { useRead } from '../api/queries.js';
import type { Send } from '../api/writes.js';
import { Action } from '../parts/action.js';
import { changesTo, textOrNull } from '../parts/form-values.js';
import { Loaded } from '../parts/loaded.js';
import { Section } from '../parts/page.js';
import { WRITES } from '../session/needs.js';
import { checkedLogo, LookFields } from './look-fields.js';
import { LookPreview, type Look } from './look-preview.js';

async function save(
  send: Send,
  form: FormData,
  path: string,
  before: BrandingResponse,
): Promise<void> {
  const logo = await checkedLogo(form.get('logo'));
  const signInPageText = textOrNull(form, 'signInPageText')?.replaceAll('\r\n', '\n') ?? null;
  await send('PATCH', path, {
    ...changesTo(before, { backgroundColor: textOrNull(form, 'backgroundColor') }),
    ...(signInPageText !== before.signInPageText && { signInPageText }),
  });
  if (logo) await send('PUT', `${path}/bannerLogo`, logo);
  else if (form.has('removeLogo')) await send('DELETE', `${path}/bannerLogo`);
}

export function Branding({ tenantId, name }: { tenantId: string; name: string }): ReactNode {
  const path = `organization/${tenantId}/branding`;
  const query = useRead<BrandingResponse>(path);
  const { data: branding } = query;
  const hasLogo = Boolean(branding?.bannerLogoRelativeUrl);
  const logo = useRead<Blob>(hasLogo ? `${path}/bannerLogo` : undefined);
  const look: Look = {
    name,
    colour: branding?.backgroundColor ?? undefined,
    logo: logo.data,
    text: branding?.signInPageText ?? undefined,
  };
  return (
    <Section
      title="Sign-in pages"
      about="Your logo and colour. Links and buttons take a shade of the colour that can be read."
      padded
      actions={
        branding && (
          <Action
            label="Change the look"
            small
            needs={WRITES.branding}
            title="The look of the sign-in pages"
            confirm="Save"
            done="The sign-in pages have the new look."
            run={(send, form) => save(send, form, path, branding)}
          >
            <LookFields look={look} hasLogo={hasLogo} />
          </Action>
        )
      }
    >
      <Loaded query={query}>{() => <LookPreview look={look} />}</Loaded>
    </Section>
  );
}
