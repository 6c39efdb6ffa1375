// This module makes sure that the workers and child processes of a counted thread are counted too, however they are
// started or stopped.
const childProcess = require("child_process");
const { syncBuiltinESMExports } = require("module");
const path = require("path");
const threads = require("worker_threads");

const OPTIONS = "NODE_OPTIONS";
const PRELOAD = `--require ${JSON.stringify(path.join(__dirname, "count-agent.cjs"))}`;

const withPreload = (options = "") => (options.includes("count-agent.cjs") ? options : `${PRELOAD} ${options}`.trim());

/**
 * Returns the options with the agent in their environment. Node loads the agent from NODE_OPTIONS, which may be missing
 * from an environment that the subject has built itself.
 */
function withAgent(options) {
  if (options?.env === threads.SHARE_ENV) return options;
  const env = options?.env ?? process.env;
  const preloading = withPreload(env[OPTIONS]);
  return preloading === env[OPTIONS] ? options : { ...options, env: { ...env, [OPTIONS]: preloading } };
}

/** Replaces a method with a wrapper, which receives the original method, the arguments and `this`. */
function wrap(owner, name, wrapper) {
  const original = owner[name];
  owner[name] = function (...parameters) {
    return wrapper((...passed) => original.apply(this, passed), parameters, this);
  };
}

function passAgentOn() {
  threads.Worker = new Proxy(threads.Worker, {
    construct: (Worker, [file, options], subclass) => Reflect.construct(Worker, [file, withAgent(options)], subclass),
  });
  wrap(childProcess.ChildProcess.prototype, "spawn", (spawn, [options]) => {
    const isOptions = (pair) => pair.startsWith(`${OPTIONS}=`);
    const pairs = options.envPairs ?? [];
    const preloading = `${OPTIONS}=${withPreload(pairs.find(isOptions)?.slice(OPTIONS.length + 1))}`;
    return spawn({ ...options, envPairs: [...pairs.filter((pair) => !isOptions(pair)), preloading] });
  });
}

/**
 * Wraps Node's functions that start and stop workers and child processes.
 *
 * @param whileBlocked Runs a call during which this thread cannot answer the harness.
 * @param beforeKill Receives the id of the process that is about to be stopped, and also a thread's id if only that
 * thread is.
 */
exports.followChildren = ({ whileBlocked, beforeKill }) => {
  passAgentOn();
  for (const name of ["spawnSync", "execSync", "execFileSync"]) {
    wrap(childProcess, name, (run, parameters) =>
      whileBlocked(() => run(...parameters.map((parameter) => (parameter?.env ? withAgent(parameter) : parameter)))),
    );
  }

  // Signal 0 only tests whether a process is alive. A negative id names the group that the process leads.
  wrap(process, "kill", (kill, [pid, signal]) => {
    if (signal !== 0) beforeKill(Math.abs(pid));
    return kill(pid, signal);
  });
  wrap(childProcess.ChildProcess.prototype, "kill", (kill, [signal], child) => {
    if (signal !== 0) beforeKill(child.pid);
    return kill(signal);
  });
  wrap(threads.Worker.prototype, "terminate", (terminate, parameters, worker) => {
    beforeKill(process.pid, worker.threadId);
    return terminate(...parameters);
  });
  syncBuiltinESMExports();
};
