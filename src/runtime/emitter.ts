/** Delivers events to listeners by the event's `type`, or to listeners of "*" whatever the type. */
export class Emitter<Event extends { readonly type: string }> {
  private readonly listeners = new Map<string, readonly ((event: Event) => void)[]>();

  /** Returns a function that removes the listener. */
  on(type: Event["type"] | "*", listener: (event: never) => void): () => void {
    const added = listener as (event: Event) => void;
    this.listeners.set(type, [...(this.listeners.get(type) ?? []), added]);
    return () => {
      const others = (this.listeners.get(type) ?? []).filter((other) => other !== added);
      this.listeners.set(type, others);
    };
  }

  emit(event: Event): void {
    for (const listener of this.listeners.get(event.type) ?? []) listener(event);
    for (const listener of this.listeners.get("*") ?? []) listener(event);
  }
}
