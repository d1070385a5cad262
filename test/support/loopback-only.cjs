// Keeps a test's process on this machine. Vitest loads it into every test process, and NODE_OPTIONS carries it on to
// their threads and children. A connection to any other host fails before its name is even looked up.
const net = require("node:net");

const MARK = Symbol.for("millrace.test.loopbackOnly");

const LOOPBACK = new net.BlockList();
LOOPBACK.addSubnet("127.0.0.0", 8, "ipv4");
LOOPBACK.addAddress("::1", "ipv6");

function isLoopback(host) {
  const family = net.isIP(host);
  return family === 0 ? host.toLowerCase() === "localhost" : LOOPBACK.check(host, `ipv${family}`);
}

/** The host in any of the argument forms of `Socket.connect`; `undefined` for a Unix socket. */
function hostOf(args) {
  const [first, second] = Array.isArray(args[0]) ? args[0] : args;
  if (typeof first === "object" && first !== null) return first.path ? undefined : first.host || "localhost";
  if (Number.isNaN(Number(first))) return undefined;
  return typeof second === "string" ? second : "localhost";
}

/** Makes the sockets of a prototype refuse other hosts. */
function guard(prototype) {
  const { connect } = prototype;
  prototype[MARK] = true;
  prototype.connect = function connectToLoopback(...args) {
    const host = hostOf(args);
    if (host === undefined || isLoopback(host)) return connect.apply(this, args);
    const error = Object.assign(new Error(`Tests may reach loopback only, not ${host}.`), { code: "ENOTLOOPBACK" });
    // Callers write to a socket that is still connecting, and listen for its error.
    this.connecting = true;
    process.nextTick(() => this.destroy(error));
    return this;
  };
}

if (!net.Socket.prototype[MARK]) guard(net.Socket.prototype);

module.exports = { guard, MARK };
