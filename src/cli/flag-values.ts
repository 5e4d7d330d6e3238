import { inFile } from "../input/files.js";
import { InputError, quote } from "../runtime/errors.js";

/** Reads a flag's text, if it was given, and names the flag in any error. */
export function flagValue<T>(
  flag: string,
  text: string | undefined,
  parse: (text: string) => T,
): T | undefined {
  return text === undefined ? undefined : inFile(flag, () => parse(text));
}

export function parseNumber(text: string): number {
  if (text.trim() === "" || !Number.isFinite(Number(text)))
    throw new InputError(`${quote(text)} is not a number`);
  return Number(text);
}

/** Runs a library call, and reports a fault in one of its options as that of the flag which set it. */
export async function withFlagNames<T>(
  flags: Readonly<Record<string, string>>,
  call: Promise<T>,
): Promise<T> {
  try {
    return await call;
  } catch (error) {
    const flag = error instanceof InputError && flags[String(error.place.path?.[0])];
    throw flag ? new InputError(error.reason, { file: flag }) : error;
  }
}
