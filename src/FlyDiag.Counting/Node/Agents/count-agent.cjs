// This agent is loaded into every Node thread of a counted subject, before the subject's own code. It uses the thread's
// own inspector, so no port is opened. The harness sends requests, and the agent answers them, through files in this
// folder. AgentFolder.cs describes those files.
const fs = require("fs");
const path = require("path");
const v8 = require("v8");
const { Session } = require("inspector");
const { isMainThread, threadId } = require("worker_threads");
const { followChildren } = require("./count-children.cjs");
const { Script } = require("./count-script.cjs");

const AGENT = Symbol.for("flydiag.agent");

/**
 * How long a thread waits for the last report of a child that it is about to kill. A child that is busy for longer is
 * killed anyway, and the harness then reports that its counts are lost.
 */
const LAST_REPORT_MS = 2000;

const fileOf = (thread, kind, pid = process.pid) => path.join(__dirname, `${pid}.${thread}.${kind}`);
const requestOf = (name) => (name?.endsWith(".request") ? parseInt(name, 10) : 0);
const headerOf = (file) => JSON.parse(fs.readFileSync(file, "utf8").split("\n", 1)[0]);
const session = new Session();
const parsedScripts = new Map();
const scripts = new Map();
const workers = new Set();
const totals = new Map();
let answered = 0;
let isReporting = false;

/** Calls the inspector and returns its result. A thread's own inspector answers before `post` returns. */
function ask(method, parameters) {
  let reply;
  session.post(method, parameters, (error, result) => (reply = { error, result }));
  if (reply.error) throw reply.error;
  return reply.result;
}

function scriptOf(scriptId) {
  if (!scripts.has(scriptId)) {
    const { scriptSource } = ask("Debugger.getScriptSource", { scriptId });
    scripts.set(scriptId, new Script(scriptSource, parsedScripts.get(scriptId)));
  }
  return scripts.get(scriptId);
}

/**
 * Leaves out this agent and Node's own modules. Those modules run the timers, the pipes and this agent, and they were
 * compiled before the counting of blocks began.
 */
const isCounted = (url) => !url.startsWith("node:") && !url.includes(path.basename(__dirname));

function collect() {
  for (const { scriptId, url, functions } of ask("Profiler.takePreciseCoverage").result) {
    if (!isCounted(url) || !parsedScripts.has(scriptId)) continue;
    for (const { place, work, calls } of scriptOf(scriptId).workOf(functions)) {
      const earlier = totals.get(place) ?? { work: 0, calls: 0 };
      totals.set(place, { work: earlier.work + work, calls: earlier.calls + calls });
    }
  }
}

function write(state) {
  const functions = [...totals].map(([place, total]) => ({ ...place, ...total }));
  const text = `${JSON.stringify({ answered, ...state })}\n${JSON.stringify(functions)}`;
  fs.writeFileSync(fileOf(threadId, "partial"), text);
  fs.renameSync(fileOf(threadId, "partial"), fileOf(threadId, "counts"));
}

/** Runs an action of the agent. An error is reported to the harness, and is never thrown into the subject's code. */
function guarded(action) {
  try {
    action();
  } catch (error) {
    fs.existsSync(__dirname) && fs.writeFileSync(fileOf(threadId, "fault"), String(error));
  }
}

function report(state) {
  isReporting = true;
  guarded(() => {
    collect();
    write(state);
  });
  isReporting = false;
}

/**
 * Runs a call of the agent in every worker. The inspector interrupts a worker, so even one that is blocked on its queue
 * runs the call.
 */
function callInWorkers(call) {
  const expression = `globalThis[Symbol.for("${AGENT.description}")].${call}//# sourceURL=node:flydiag`;
  const message = JSON.stringify({ id: answered, method: "Runtime.evaluate", params: { expression } });
  for (const sessionId of workers) session.post("NodeWorker.sendMessageToWorker", { sessionId, message });
}

function answer(request) {
  if (request <= answered) return;
  answered = request;
  callInWorkers(`answer(${request})`);
  report({});
}

/**
 * Writes a last report if another thread is about to kill this one. That thread asks by creating a "doomed" file, and
 * waits until the file is gone.
 */
function answerKiller() {
  // The inspector can interrupt a report that has taken its counts from V8 but has not yet added them to the totals.
  if (isReporting || !fs.existsSync(fileOf(threadId, "doomed"))) return;
  callInWorkers("answerKiller()");
  report({ beforeKill: true });
  fs.rmSync(fileOf(threadId, "doomed"), { force: true });
}

function isAlive(pid) {
  try {
    return process.kill(pid, 0);
  } catch {
    return false;
  }
}

/** Asks the threads that are about to be killed for their last report, and waits for it for a limited time. */
function beforeKill(pid, thread) {
  if ((pid === process.pid && thread === undefined) || !isAlive(pid)) return;
  const isRunning = (id) => !fs.existsSync(fileOf(id, "gone", pid)) && !headerOf(fileOf(id, "counts", pid)).final;
  const doomed = fs
    .readdirSync(__dirname)
    .filter((name) => name.startsWith(`${pid}.`) && name.endsWith(".counts"))
    .map((name) => Number(name.split(".")[1]))
    .filter((id) => (thread === undefined || id === thread) && isRunning(id));
  for (const id of doomed) fs.writeFileSync(fileOf(id, "doomed", pid), "");
  callInWorkers("answerKiller()");

  const owesReport = (id) => fs.existsSync(fileOf(id, "doomed", pid)) && isRunning(id);
  const pause = new Int32Array(new SharedArrayBuffer(4));
  const deadline = Date.now() + LAST_REPORT_MS;
  while (doomed.some(owesReport) && Date.now() < deadline) Atomics.wait(pause, 0, 0, 2);
}

/**
 * Runs a call that blocks this thread. A wrapper script waits for its child indefinitely and cannot answer the harness
 * meanwhile, so the thread reports its totals before the call.
 */
function whileBlocked(call) {
  report({ final: true });
  try {
    return call();
  } finally {
    guarded(() => write({}));
  }
}

function startCounting() {
  // Optimized code does not count its calls, and V8 leaves out a function that seems not to have been called.
  v8.setFlagsFromString("--no-opt");
  if (parseInt(process.versions.node, 10) >= 20) v8.setFlagsFromString("--no-maglev");

  // The debugger returns each script's text as it was compiled, which differs from the file if a loader changed it.
  session.connect();
  session.on("Debugger.scriptParsed", ({ params }) => parsedScripts.set(params.scriptId, params));
  ask("Debugger.enable");
  ask("Debugger.setSkipAllPauses", { skip: true });
  ask("Profiler.enable");
  ask("Profiler.startPreciseCoverage", { callCount: true, detailed: true });
}

function followWorkers() {
  process.on("worker", (worker) => {
    const gone = fileOf(worker.threadId, "gone");
    worker.once("exit", () => guarded(() => fs.writeFileSync(gone, "")));
  });
  if (!isMainThread) return;
  session.on("NodeWorker.attachedToWorker", ({ params }) => workers.add(params.sessionId));
  session.on("NodeWorker.detachedFromWorker", ({ params }) => workers.delete(params.sessionId));
  ask("NodeWorker.enable", { waitForDebuggerOnStart: false });
}

guarded(() => {
  startCounting();
  followWorkers();
  followChildren({ whileBlocked, beforeKill: (pid, thread) => guarded(() => beforeKill(pid, thread)) });
  Object.defineProperty(globalThis, AGENT, { value: { answer, answerKiller } });
  fs.watch(__dirname, { persistent: false }, (_, name) =>
    name?.endsWith(".doomed") ? answerKiller() : answer(requestOf(name)),
  );
  process.on("exit", () => report({ final: true }));
  answered = Math.max(...fs.readdirSync(__dirname).map(requestOf));
  write({});
});
