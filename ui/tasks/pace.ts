/** Awaited by a long task between small steps. It gives keys their turn, and throws if the task was cancelled. */
export type Pace = (share: number | null) => Promise<void> | undefined;
