/** Long enough for the browser to have started saving. */
const KEEP_MS = 60_000;

export function downloadFile(fileName: string, content: Blob): void {
  const link = document.createElement('a');
  link.href = URL.createObjectURL(content);
  link.download = fileName;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), KEEP_MS);
}

export function download(fileName: string, type: string, text: string): void {
  downloadFile(fileName, new Blob([text], { type: `${type};charset=utf-8` }));
}

export function downloadCsv(name: string, text: string): void {
  download(`${name.toLowerCase().replace(/[^\p{L}\p{N}]+/gu, '-')}.csv`, 'text/csv', text);
}
