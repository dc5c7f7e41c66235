/** The present time for a file's name, such as 20260301T120000.123Z. */
export function fileStamp(): string {
  return new Date().toISOString().replaceAll(/[-:]/g, "");
}
