/** Milliseconds of processor time that some work takes, on all threads. Other load on the machine does not count. */
export function processorTime(work: () => unknown): number {
  const start = process.cpuUsage();
  work();
  const { user, system } = process.cpuUsage(start);
  return (user + system) / 1000;
}
