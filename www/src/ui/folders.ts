// The files inside dropped or chosen folders, each named by its path.

import { refusal } from '../errors.ts';

/** Far more than any data set has; it stops the walk through a whole disk. */
const MOST_FILES = 2000;

export function withPath(file: File, path: string): File {
  return new File([file], path);
}

async function collect(entry: FileSystemEntry, files: File[]): Promise<void> {
  if (files.length > MOST_FILES) {
    throw refusal(
      'file',
      `The folder has over ${String(MOST_FILES)} files. Drop the capture's alone.`,
    );
  }
  if (entry.isFile) {
    const file = await new Promise<File>((resolve, reject) => {
      (entry as FileSystemFileEntry).file(resolve, reject);
    });
    files.push(withPath(file, entry.fullPath.slice(1)));
    return;
  }
  // A reader hands out a folder's entries in batches, and then an empty one.
  const reader = (entry as FileSystemDirectoryEntry).createReader();
  for (;;) {
    const batch = await new Promise<FileSystemEntry[]>((resolve, reject) => {
      reader.readEntries(resolve, reject);
    });
    if (batch.length === 0) return;
    for (const inner of batch) await collect(inner, files);
  }
}

/** Call it within the drop event: afterwards the browser withdraws the entries. */
export async function droppedFiles(transfer: DataTransfer): Promise<File[]> {
  const entries = Array.from(transfer.items).flatMap((item) => item.webkitGetAsEntry() ?? []);
  if (!entries.some((entry) => entry.isDirectory)) return Array.from(transfer.files);
  const files: File[] = [];
  for (const entry of entries) await collect(entry, files);
  if (files.length === 0) throw refusal('file', 'The folder is empty.');
  return files.sort((a, b) => a.name.localeCompare(b.name));
}
