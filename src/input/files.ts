import { InputError, messageOf } from "../runtime/errors.js";

const CAUSES: Readonly<Record<string, string>> = {
  ENOENT: "no such file",
  ENOTDIR: "no such file",
  EISDIR: "is a folder, not a file",
  EACCES: "permission denied",
};

/** Turns a failed file operation into an input error. */
export function fileError(file: string, error: unknown): InputError {
  if (error instanceof InputError) return error;
  return new InputError(CAUSES[(error as NodeJS.ErrnoException).code ?? ""] ?? messageOf(error), { file });
}

/** Runs `action`, and reports its input errors as lying in `file`. */
export function inFile<T>(file: string, action: () => T): T {
  try {
    return action();
  } catch (error) {
    if (!(error instanceof InputError) || error.place.file) throw error;
    throw new InputError(error.reason, { ...error.place, file });
  }
}

/** Runs `action`, which reads `file`, and reports whatever it throws as a fault of that file. */
export function readingFile<T>(file: string, action: () => T): T {
  try {
    return inFile(file, action);
  } catch (error) {
    throw fileError(file, error);
  }
}
