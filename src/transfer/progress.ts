/** Told how far a stage of some long work has come. A stage ends when the next one is named. */
export type OnProgress = (stage: string, done: number, total: number) => void;
