import { InputError, quote } from "../runtime/errors.js";
import {
  type Component,
  compareComponents,
  formatComponent,
  GENERIC_TYPE,
  parseComponent,
} from "./component.js";

export const MAX_COMPONENTS = 32;
export const MAX_URI_LENGTH = 4096;

const SLASH = 0x2f;
/** Most names match this, which proves them canonical without taking them apart. */
const PLAINLY_CANONICAL = /^(?:\/(?:[\w~-][\w.~-]*|(?:seg|off|v|t|seq)=(?:0|[1-9]\d{0,18}))){1,32}$/;
const PLAIN_TEXT = /^[\w~-][\w.~-]*$/;

export type NameLike = Name | string;

/** Whether the canonical URI `uri` has a component boundary after `length` characters. */
export function endsComponentAt(uri: string, length: number): boolean {
  return length === uri.length || (length < uri.length && uri.charCodeAt(length) === SLASH);
}

/**
 * An immutable list of typed components. It is held as its canonical URI, so that equal names have equal
 * `uri` strings, which serve as table keys and as the wire form.
 */
export class Name {
  static readonly root: Name = new Name("/", 0);

  private constructor(
    readonly uri: string,
    private count: number | undefined,
  ) {}

  /** Reads an NDN URI. Throws an InputError if it is not one. */
  static from(name: NameLike): Name {
    if (typeof name !== "string") return name;
    if (name.length <= MAX_URI_LENGTH && PLAINLY_CANONICAL.test(name)) return new Name(name, undefined);
    if (name.length > 3 * MAX_URI_LENGTH) throw tooLong();
    const path = name.replace(/^ndn:/i, "");
    if (!path.startsWith("/")) throw new InputError(`a name starts with "/", and ${quote(name)} does not`);
    if (path === "/") return Name.root;
    return Name.of(path.slice(1).replace(/\/$/, "").split("/").map(parseComponent));
  }

  static of(components: readonly Component[]): Name {
    return components.reduce((name, component) => name.append(component), Name.root);
  }

  /** The number of components. */
  get length(): number {
    this.count ??= this.uri.split("/").length - 1;
    return this.count;
  }

  get components(): Component[] {
    return this.uri === "/" ? [] : this.uri.slice(1).split("/").map(parseComponent);
  }

  /** This name and one more component. Text is taken literally, so "/" and "=" in it are escaped. */
  append(component: Component | string | number): Name {
    if (this.length >= MAX_COMPONENTS)
      throw new InputError(`a name has at most ${MAX_COMPONENTS} components`);
    const uri = `${this.count === 0 ? "" : this.uri}/${spell(component)}`;
    if (uri.length > MAX_URI_LENGTH) throw tooLong();
    return new Name(uri, this.length + 1);
  }

  /** The first `count` components; a negative count drops that many from the end. */
  prefix(count: number): Name {
    const kept = this.uri === "/" ? [] : this.uri.slice(1).split("/").slice(0, count);
    return new Name(`/${kept.join("/")}`, kept.length);
  }

  /** Matches by component, so /a is a prefix of /a and /a/b, but not of /ab. */
  isPrefixOf(other: Name): boolean {
    const uri = this.uri;
    return uri.length === 1 || (endsComponentAt(other.uri, uri.length) && other.uri.startsWith(uri));
  }

  equals(other: Name): boolean {
    return this.uri === other.uri;
  }

  /** NDN's canonical order, in which a prefix comes before the names below it. */
  compare(other: Name): number {
    const theirs = other.components;
    for (const [index, component] of this.components.entries()) {
      const their = theirs[index];
      const order = their ? compareComponents(component, their) : 1;
      if (order !== 0) return order;
    }
    return this.length - other.length;
  }

  toString(): string {
    return this.uri;
  }

  toJSON(): string {
    return this.uri;
  }
}

function spell(component: Component | string | number): string {
  if (typeof component === "object") return formatComponent(component);
  const text = String(component);
  if (Number.isSafeInteger(component) || PLAIN_TEXT.test(text)) return text;
  return formatComponent({ type: GENERIC_TYPE, value: Buffer.from(text) });
}

function tooLong(): InputError {
  return new InputError(`a name's URI has at most ${MAX_URI_LENGTH} characters`);
}
