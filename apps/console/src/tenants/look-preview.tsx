import { Box, Group, SimpleGrid, Text } from '@mantine/core';
import { useEffect, useRef, type ReactNode } from 'react';
import { palettesOf } from '#domain';

export interface Look {
  readonly name: string;
  readonly colour: string | undefined;
  readonly logo: Blob | undefined;
  readonly text: string | undefined;
}

/** The colours of login's own stylesheet, in each scheme. */
const DEFAULTS = {
  light: { page: '#f2f4f8', onPage: '#566074', accent: '#2152c9', card: '#fff', text: '#1a2130' },
  dark: { page: '#0f131a', onPage: '#a3aec2', accent: '#8fb2ff', card: '#191f2a', text: '#e7ebf2' },
};
const LOGO_HEIGHT = 72;

/** The console's policy admits no blob: address, so the image is drawn. */
function Logo({ image }: { image: Blob }): ReactNode {
  const canvas = useRef<HTMLCanvasElement>(null);
  useEffect(() => {
    let isCurrent = true;
    const draw = (bitmap: ImageBitmap): void => {
      if (!isCurrent || !canvas.current) return;
      Object.assign(canvas.current, { width: bitmap.width, height: bitmap.height });
      canvas.current.getContext('2d')?.drawImage(bitmap, 0, 0);
    };
    // One that cannot be drawn leaves an empty plate, as it does on the real page.
    createImageBitmap(image, { resizeHeight: LOGO_HEIGHT, resizeQuality: 'high' }).then(
      draw,
      () => undefined,
    );
    return () => void (isCurrent = false);
  }, [image]);
  return <canvas ref={canvas} className="look-logo" width={LOGO_HEIGHT} height={LOGO_HEIGHT} />;
}

function Sketch({ look, scheme }: { look: Look; scheme: 'light' | 'dark' }): ReactNode {
  const { name, colour, logo, text } = look;
  const colours = { ...DEFAULTS[scheme], ...(colour && palettesOf(colour)[scheme]) };
  return (
    <Box
      role="img"
      aria-label={`A sign-in page in the ${scheme} scheme`}
      className="look"
      bg={colours.page}
      c={colours.onPage}
    >
      <Group gap="xs" mb="xs">
        {logo && <Logo image={logo} />}
        <Text size="sm" fw={600}>
          {name}
        </Text>
      </Group>
      <Box bg={colours.card} c={colours.text} p="sm" bdrs="md">
        <Text fw={700}>Sign in</Text>
        <Box h={22} my="xs" bd="1px solid #7c879b" bdrs="sm" />
        <Text size="xs" fw={600} ta="center" py={4} bdrs="sm" bg={colours.accent} c={colours.card}>
          Sign in
        </Text>
      </Box>
      {text && (
        <Text size="xs" mt="xs" lineClamp={4}>
          {text}
        </Text>
      )}
    </Box>
  );
}

/** A sketch of a sign-in page in both colour schemes, with the colours that login would use. */
export function LookPreview({ look }: { look: Look }): ReactNode {
  return (
    <SimpleGrid cols={{ base: 1, xs: 2 }} spacing="xs" maw={640}>
      <Sketch look={look} scheme="light" />
      <Sketch look={look} scheme="dark" />
    </SimpleGrid>
  );
}
