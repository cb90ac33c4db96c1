import { open } from 'node:fs/promises';

/** Makes a rename last through a power cut. Windows and some network file systems cannot. */
export async function syncFolder(path: string): Promise<void> {
  const folder = await open(path).catch(() => undefined);
  await folder?.sync().catch(() => {});
  await folder?.close();
}
