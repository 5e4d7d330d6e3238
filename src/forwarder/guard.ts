// Stands between the pipelines and a strategy's hooks, so that a slip stops the run and says where it lies.

import { Name } from "../packet/name.js";
import { InputError, type Place, RunError } from "../runtime/errors.js";
import type { Hooks } from "./hooks.js";
import { keyedByName } from "./name-keys.js";
import type { Router } from "./router.js";
import type { InstalledStrategy } from "./strategy.js";

type Hook = (router: InstalledStrategy, a?: unknown, b?: unknown, c?: unknown) => unknown;

/** The folder of this package's code, without a scheme, as stack frames give it either way. */
const HOME = new URL("..", import.meta.url).pathname;
/** A router's state is looked over ever more seldom, which adds up to nothing. */
const AUDIT_GROWTH = 4;

const located = new WeakSet<object>();
const guarded = new WeakMap<Hooks<Router>, Hooks<Router>>();

/** The router, the name and the time. */
export function whereabouts(id: string, name: Name | undefined, nowMs: number): string {
  return `at ${id}${name ? ` for ${name}` : ""} at ${Number(nowMs.toFixed(3))} ms`;
}

function placeOf(router: InstalledStrategy, hook: string, subject?: unknown): string {
  const name = (subject as { name?: unknown } | undefined)?.name;
  const where = whereabouts(router.id, name instanceof Name ? name : undefined, router.now());
  return `strategy ${router.strategy.name}, in ${hook} ${where}`;
}

/** The user's file and line that an error came through. */
function callerOf({ stack = "" }: Error): Place {
  for (const [, file = "", line] of stack.matchAll(/^ +at (?:.*\()?(?:file:\/\/)?(\/.*):(\d+):\d+\)?$/gm))
    if (!file.startsWith(HOME) && !file.includes("/node_modules/")) return { file, line: Number(line) };
  return {};
}

/** The error with `place` before its message. It keeps its class and its stack, and is placed only once. */
export function locate(thrown: unknown, place: string): unknown {
  const error = thrown instanceof Error ? thrown : new Error(String(thrown));
  if (located.has(error) || error instanceof RunError) return error;
  if (error instanceof InputError && error.place.file) return error;
  let result = error;
  if (error instanceof InputError) result = new InputError(`${place}: ${error.message}`, callerOf(error));
  else {
    const { message, stack } = error;
    Reflect.set(error, "message", `${place}: ${message}`);
    Reflect.set(
      error,
      "stack",
      stack?.replace(message ? `: ${message}` : /$/m, () => `: ${error.message}`),
    );
  }
  located.add(result);
  return result;
}

/** A slip that shows only after its hook has returned. */
export function slip(router: InstalledStrategy, hook: string, subject: unknown, cure: string): InputError {
  const error = new InputError(`${placeOf(router, hook, subject)}: ${cure}`);
  located.add(error);
  return error;
}

/** A daemon runs on while a promise is pending. Virtual time does not, so there the rest would run after the end. */
function checkResult(router: InstalledStrategy, hook: string, subject: unknown, result: object): void {
  if (!(result instanceof Promise)) return;
  result.catch(router.onRejection ?? (() => {}));
  if (router.onRejection) return;
  const cure =
    "it is async, and the network does not wait. Remove async and await; to act later, use router.schedule";
  throw slip(router, hook, subject, cure);
}

function audit(router: InstalledStrategy, hook: string, subject: unknown): void {
  router.auditGap *= AUDIT_GROWTH;
  router.hooksUntilAudit = router.auditGap;
  const path = keyedByName(router, (subject as { name?: unknown } | undefined)?.name);
  if (path === undefined) return;
  const cure = `${path} is keyed by Name objects, and equal names are often different objects. Use name.uri as the key`;
  throw slip(router, hook, subject, cure);
}

/** Also serves for a timer's callback. */
export function guard(hook: string, run: Hook, hooks?: Hooks<Router>): Hook {
  return (router, a, b, c) => {
    let result: unknown;
    try {
      result = run.call(hooks, router, a, b, c);
    } catch (error) {
      throw locate(error, placeOf(router, hook, a));
    }
    if (typeof result === "object" && result !== null) checkResult(router, hook, a, result);
    if (--router.hooksUntilAudit === 0) audit(router, hook, a);
    return result;
  };
}

/** All routers that run a strategy share one guarded set of its hooks. */
export function guardHooks(hooks: Hooks<Router>): Hooks<Router> {
  let known = guarded.get(hooks);
  if (known === undefined) {
    const entries = Object.entries(hooks).map(([key, hook]) => [key, guard(key, hook, hooks)]);
    known = Object.fromEntries(entries) as Hooks<Router>;
    guarded.set(hooks, known);
  }
  return known;
}
