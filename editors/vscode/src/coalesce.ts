// Runs a refresh for a burst of updates without a delay and without a queue.

/** Runs `job` at once; calls that come while it runs make it run once more. */
export function coalesce(job: () => Promise<void>, onError: (error: unknown) => void): () => void {
  let requested = 0;
  let finished = 0;
  const run = async () => {
    while (finished < requested) {
      const covered = requested;
      await job().catch(onError);
      finished = covered;
    }
  };
  return () => {
    if (requested++ === finished) void run();
  };
}
