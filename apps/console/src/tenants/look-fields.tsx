import { Checkbox, Group, Input, Textarea, TextInput } from '@mantine/core';
import { useId, useState, type ReactNode } from 'react';
import { IMAGE_TYPES, parseColour, problemWithImage } from '#domain';
import { LookPreview, type Look } from './look-preview.js';

/** The file that the form names, if it names one. It throws if that cannot be a logo. */
export async function checkedLogo(file: unknown): Promise<File | undefined> {
  if (!(file instanceof File) || file.name === '') return undefined;
  const start = new Uint8Array(await file.slice(0, 2 ** 20).arrayBuffer());
  const problem = problemWithImage(start);
  if (problem) throw new Error(`${file.name} ${problem}`);
  await createImageBitmap(file).catch(() => {
    throw new Error(`${file.name} is damaged, and a browser cannot show it.`);
  });
  return file;
}

export function LookFields({ look, hasLogo }: { look: Look; hasLogo: boolean }): ReactNode {
  const [typed, setTyped] = useState(look.colour ?? '');
  const [text, setText] = useState(look.text ?? '');
  const [chosen, setChosen] = useState<{ logo?: File; problem?: string }>({});
  const [isRemoving, setRemoving] = useState(false);
  const fileId = useId();
  const colour = parseColour(typed);
  const choose = (file: File | undefined): Promise<void> =>
    checkedLogo(file).then(
      (logo) => setChosen({ logo }),
      (error: Error) => setChosen({ problem: error.message }),
    );
  const logo = chosen.logo ?? (isRemoving ? undefined : look.logo);
  return (
    <>
      <Group gap="xs" align="flex-end" wrap="nowrap">
        <TextInput
          name="backgroundColor"
          label="Colour"
          description="In hexadecimal, such as #0b5c4a. Leave it empty for the default."
          value={typed}
          onChange={(event) => setTyped(event.target.value)}
          flex={1}
          data-autofocus
        />
        <Input
          type="color"
          aria-label="Pick from a palette"
          value={colour ?? '#2152c9'}
          onChange={(event) => setTyped(event.target.value)}
          w={64}
        />
      </Group>
      <Input.Wrapper
        id={fileId}
        label="Logo"
        description="A PNG, JPEG or GIF of up to 100 KiB. It is shown on white."
        error={chosen.problem}
      >
        <Input
          id={fileId}
          type="file"
          name="logo"
          variant="unstyled"
          accept={IMAGE_TYPES.join()}
          onChange={(event) => void choose(event.target.files?.[0])}
        />
      </Input.Wrapper>
      {hasLogo && !chosen.logo && (
        <Checkbox
          name="removeLogo"
          label="Remove the logo"
          checked={isRemoving}
          onChange={(event) => setRemoving(event.target.checked)}
        />
      )}
      <Textarea
        name="signInPageText"
        label="Text under each page"
        description="Such as how to reach your help desk."
        maxLength={1024}
        value={text}
        onChange={(event) => setText(event.target.value)}
      />
      <LookPreview look={{ name: look.name, colour, logo, text }} />
    </>
  );
}
