/**
 * Ends the process with one plain line, where an old Node would fail later with a stack trace.
 * @returns {void}
 */
export function requireSupportedNode() {
  const [major = 0, minor = 0] = process.versions.node.split(".").map(Number);
  if (major > 20 || (major === 20 && minor >= 19)) return;
  console.error(`Hookline needs Node.js 20.19 or later. This is ${process.versions.node}.`);
  process.exit(1);
}
