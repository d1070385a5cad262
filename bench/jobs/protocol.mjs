// A job is a whole process. It gets its input as JSON in its one argument, and prints one line of JSON.
const { existsSync, readFileSync } = process.getBuiltinModule("node:fs");

export const input = JSON.parse(process.argv[2]);

/** On Linux `maxRSS` starts at that of the process that started this one, so the kernel's other figure is taken. */
function peakBytes() {
  if (!existsSync("/proc/self/status")) return process.resourceUsage().maxRSS * 1024;
  return Number(/VmHWM:\s*(\d+)/.exec(readFileSync("/proc/self/status", "utf8"))[1]) * 1024;
}

/** A job that times only a part of its work gives `seconds`. */
export function report(result = null, seconds = undefined) {
  const { user, system } = process.cpuUsage();
  console.log(JSON.stringify({ result, seconds, cpuSeconds: (user + system) / 1e6, peakBytes: peakBytes() }));
}
