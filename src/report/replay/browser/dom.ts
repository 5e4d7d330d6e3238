// The modules of this folder run in the page. They import only each other and types.

/** As much of the DOM as the page uses. TypeScript's own DOM types would make `name` a global in all of src/. */
export interface DomElement {
  textContent: string;
  value: string;
  readonly tagName: string;
  setAttribute(name: string, value: string): void;
  toggleAttribute(name: string, present: boolean): void;
  replaceChildren(...children: (DomElement | string)[]): void;
  addEventListener(type: string, listener: (event: DomEvent) => void): void;
}

interface DomEvent {
  readonly key: string;
  readonly altKey: boolean;
  readonly target: DomElement;
  preventDefault(): void;
}

declare const document: Pick<DomElement, "addEventListener"> & {
  getElementById(id: string): DomElement;
  createElementNS(namespace: string, tag: string): DomElement;
};

/** Text is added as text, so nothing that a user named can become markup. */
type Child = DomElement | string | false | undefined;
type Make = (
  tag: string,
  attributes?: Record<string, string | number>,
  children?: readonly Child[],
) => DomElement;

export function fill(element: DomElement, children: readonly Child[]): DomElement {
  element.replaceChildren(...children.filter((child) => child !== false && child !== undefined));
  return element;
}

function maker(namespace: string): Make {
  return (tag, attributes = {}, children = []) => {
    const element = document.createElementNS(namespace, tag);
    for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
    return fill(element, children);
  };
}

export const tag: Make = maker("http://www.w3.org/1999/xhtml");
export const svg: Make = maker("http://www.w3.org/2000/svg");

export function byId(id: string): DomElement {
  return document.getElementById(id);
}

export function onKey(listener: (event: DomEvent) => void): void {
  document.addEventListener("keydown", listener);
}

/** The names whose values are true, for a `class` attribute. */
export function classes(flags: Record<string, boolean>): string {
  return Object.keys(flags)
    .filter((name) => flags[name])
    .join(" ");
}
