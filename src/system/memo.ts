// Results that are worth keeping. At the level of a module these may hold only what never changes and is the
// same for every caller, such as a loaded library, so that two readers cannot tell that they share it.

/** Defers `create` until its value is first wanted. */
export function once<T>(create: () => T): () => T {
  let cached: { value: T } | undefined;
  return () => {
    cached ??= { value: create() };
    return cached.value;
  };
}

/** Remembers what `compute` gives for the short texts that mail repeats, such as types and charset labels. */
export function remembered<T>(compute: (text: string) => T): (text: string) => T {
  const results = new Map<string, T>();
  return (text) => {
    const known = results.get(text);
    if (known !== undefined || text.length > 100) return known ?? compute(text);
    if (results.size >= 1000) results.clear();
    const own = ownCopy(text);
    const result = compute(own);
    results.set(own, result);
    return result;
  };
}

/** For text that is kept for long. A slice would hold on to the whole text that it was cut from. */
export function ownCopy(text: string): string {
  return ` ${text}`.slice(1);
}
