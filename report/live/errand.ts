export const pause = (ms: number): Promise<void> => new Promise((resolve) => setTimeout(resolve, ms));

/**
 * Makes a function that starts a job. Calls that come while it runs, or rests afterwards, add up to one more run, so a
 * slow station is never sent a queue of stale requests.
 */
export function errand(job: () => Promise<void>, restMs: number, failed: (error: unknown) => void): () => void {
  let [running, wanted] = [false, false];
  const run = async (): Promise<void> => {
    running = true;
    while (wanted) {
      wanted = false;
      await job().catch(failed);
      await pause(restMs);
    }
    running = false;
  };
  return () => {
    wanted = true;
    if (!running) void run();
  };
}
