/** The server puts this before each script: the messages that the script names, in the reader's language. */
declare const MESSAGES: Record<string, string>;

/** These messages take plain values and no plurals, which keeps a formatting library out of the browser. */
export function t(key: string, values: Record<string, unknown> = {}): string {
  return (MESSAGES[key] ?? key).replace(/{(\w+)}/g, (_, name: string) => String(values[name]));
}
