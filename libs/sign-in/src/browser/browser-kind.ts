type Signs = readonly (readonly [sign: RegExp, name: string])[];

// Each browser and system also claims to be those after it, so the order matters.
const BROWSERS: Signs = [
  [/\bEdg(e|A|iOS)?\//, 'Edge'],
  [/\bOPR\//, 'Opera'],
  [/\bSamsungBrowser\//, 'Samsung Internet'],
  [/\b(Firefox|FxiOS)\//, 'Firefox'],
  [/(Chrome|Chromium|CriOS)\//, 'Chrome'],
  [/\bSafari\//, 'Safari'],
];
const SYSTEMS: Signs = [
  [/\biPhone\b/, 'iPhone'],
  [/\biPad\b/, 'iPad'],
  [/\bAndroid\b/, 'Android'],
  [/\bCrOS\b/, 'ChromeOS'],
  [/\bWindows\b/, 'Windows'],
  [/\bMacintosh\b/, 'macOS'],
  [/\bLinux\b/, 'Linux'],
];

/** Names a browser for its user to recognise. The words are ours, so none of the header is kept. */
export function browserKindOf(userAgent = ''): string | undefined {
  const [browser, system] = [BROWSERS, SYSTEMS].map(
    (signs) => signs.find(([sign]) => sign.test(userAgent))?.[1],
  );
  return system ? `${browser ?? 'A browser'} on ${system}` : browser;
}
