/** Where a video is written: the browser's own storage on disk, from which it is then downloaded. */

/** Without that it is held in memory, up to this size. */
const MOST_IN_MEMORY = 1e9;
/** A download may still be reading a file for this long. */
const KEPT_MS = 10 * 60_000;
const FOLDER = "rasterchip-exports";

/** The folder, unless the browser has none or cannot write to it. */
export async function folder(): Promise<FileSystemDirectoryHandle | null> {
  try {
    const own = await (await navigator.storage.getDirectory()).getDirectoryHandle(FOLDER, { create: true });
    return "createWritable" in FileSystemFileHandle.prototype ? own : null;
  } catch {
    return null;
  }
}

/** A name for the next file if it can be stored, and the most bytes that it can have. */
export async function room(): Promise<{ stored: string | null; mostBytes: number }> {
  if (!(await folder())) return { stored: null, mostBytes: MOST_IN_MEMORY };
  await sweep();
  const { quota = MOST_IN_MEMORY, usage = 0 } = await navigator.storage.estimate();
  return { stored: crypto.randomUUID(), mostBytes: 0.9 * (quota - usage) };
}

/** Removes one file. One that is still being written cannot be removed, and waits for a later sweep. */
export async function remove(name: string): Promise<void> {
  await (await folder())?.removeEntry(name).catch(() => undefined);
}

/** Removes the files of earlier exports. */
export async function sweep(): Promise<void> {
  for await (const [name, entry] of (await folder()) ?? []) {
    const file = entry instanceof FileSystemFileHandle ? await entry.getFile().catch(() => null) : null;
    if (file && file.lastModified < Date.now() - KEPT_MS) await remove(name);
  }
}

export function removeLater(name: string): void {
  setTimeout(() => void remove(name), KEPT_MS);
}
