// The layers below the fronts never print, so they tell of a wait through this file.

export type NoticeListener = (sentence: string) => void;

const listeners = new Set<{ hear: NoticeListener }>();

/** Hears every notice of this process, until the returned function is called. */
export function onNotice(hear: NoticeListener): () => void {
  const listener = { hear };
  listeners.add(listener);
  return () => void listeners.delete(listener);
}

/** Tells the user why the work stands still. The text may quote a server, but never a secret. */
export function notify(sentence: string): void {
  for (const listener of listeners) listener.hear(sentence);
}
