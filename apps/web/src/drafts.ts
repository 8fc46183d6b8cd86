export interface Draft {
  id: string;
  text: string;
  /** When it was last changed, as Date.now() gives it. */
  time: number;
}

// Other pages of the same site share the storage, and in Chromium all pages that are files do.
const PREFIX = "pnx.draft.";

/** A browser that refuses storage throws on any use of it, and a full one on writing. */
function withStorage<Value>(use: (storage: Storage) => Value): Value | undefined {
  try {
    return use(localStorage);
  } catch {
    return undefined;
  }
}

export function readDraft(id: string): Draft | undefined {
  return withStorage((storage) => {
    const { text, time } = JSON.parse(storage.getItem(PREFIX + id) ?? "{}") as Partial<Draft>;
    return typeof text === "string" && typeof time === "number" ? { id, text, time } : undefined;
  });
}

/** Returns whether the browser has kept it. No other draft is ever dropped to make room. */
export function writeDraft(id: string, text: string): boolean {
  const isKept = withStorage((storage) => {
    storage.setItem(PREFIX + id, JSON.stringify({ text, time: Date.now() }));
    return true;
  });
  return isKept ?? false;
}

export function removeDraft(id: string): void {
  withStorage((storage) => storage.removeItem(PREFIX + id));
}

/** The drafts that are not blank, with the newest first. */
export function allDrafts(): Draft[] {
  return (withStorage((storage) => Object.keys(storage)) ?? [])
    .filter((key) => key.startsWith(PREFIX))
    .flatMap((key) => readDraft(key.slice(PREFIX.length)) ?? [])
    .filter((draft) => draft.text.trim() !== "")
    .sort((a, b) => b.time - a.time);
}
