// A group's measurements are taken in turn, round after round. A row compares two of them within each round.

const tree = (set) => ["emulated", "treeRate", set];
const cost = (set) => ["emulated", "treeCost", set];
const relay = (kind, format) => ["udp", "relayRate", { kind, format, count: 20_000 }];
const command = (line) => ["commands", "crumbnet", { args: line.split(" ") }];

const RATE = "per CPU-s";

/** One measurement, by this build and by the baseline commit's. */
function bothBuilds([file, name, options]) {
  return { now: [file, name, options], old: [file, name, { ...options, build: "old" }] };
}

/** How many times as fast this build is in CPU time. */
function faster(name, measurement, { rounds, atLeast }, ...otherRows) {
  const row = { case: `${name}: old / now`, value: "old.cpuS", baseline: "now.cpuS", unit: "CPU-s", atLeast };
  return { rounds, byCpu: true, measurements: bothBuilds(measurement), rows: [row, ...otherRows] };
}

function steady(strategy, wire) {
  const run = command(`run ccd-steady --strategy ${strategy} --set wire=${wire}`);
  return faster(`ccd-steady, ${strategy}, ${wire}`, run, { rounds: 3, atLeast: 1.5 });
}

function largeTree(levels, { rounds, atLeast, atMost }) {
  const name = `${(2 ** levels - 1).toLocaleString("en-US")} routers`;
  const run = command(
    `run ccd-paper --strategy ccd --set topology.levels=${levels} --set workload.rate=1 --set duration=15s`,
  );
  const memory = { case: `${name}: peak memory`, value: "now.peakMiB", unit: "MiB", atMost };
  return faster(name, run, { rounds, atLeast }, memory);
}

/**
 * `value` and `baseline` name a measurement, or one field of it. The target bounds their ratio, or the value.
 * The measurement `old` is the baseline commit's. Groups `byCpu` do not depend on the clock.
 */
export const GROUPS = {
  "steady-lce-objects": steady("lce", "objects"),
  "steady-lce-bytes": steady("lce", "bytes"),
  "steady-ccd-objects": steady("ccd", "objects"),
  "steady-ccd-bytes": steady("ccd", "bytes"),
  "start-run": faster("a run of one second", command("run ccd-paper --strategy lce --set duration=1s"), {
    rounds: 11,
    atLeast: 2,
  }),
  "start-import": faster(
    'import "crumbnet"',
    ["commands", "node", { args: ["--input-type=module", "--eval", 'import "crumbnet"'] }],
    { rounds: 11, atLeast: 2 },
  ),
  "start-help": {
    rounds: 11,
    measurements: { help: command("--help"), node: ["commands", "node", { args: ["-e", "0"] }] },
    rows: [
      {
        case: "crumbnet --help / node -e 0",
        value: "help.clockS",
        baseline: "node.clockS",
        unit: "s",
        atMost: 3,
      },
    ],
  },
  strategies: {
    rounds: 3,
    measurements: bothBuilds(command("run ccd-paper")),
    rows: [
      { case: "npm start: old / now", value: "old.clockS", baseline: "now.clockS", unit: "s", atLeast: 2 },
    ],
  },
  "tree-32767": largeTree(15, { rounds: 3, atLeast: 2 }),
  "tree-131071": largeTree(17, { rounds: 1, atLeast: 2.5, atMost: 1536 }),
  origins: {
    rounds: 1,
    measurements: { now: ["commands", "manyOrigins", { heapMiB: 1024 }] },
    rows: [
      { case: "1,000 origins on a grid, in a heap of 1 GiB", value: "now.cpuS", unit: "CPU-s" },
      { case: "1,000 origins on a grid: peak memory", value: "now.peakMiB", unit: "MiB" },
    ],
  },
  collaborative: {
    rounds: 1,
    measurements: bothBuilds(command("run collaborative-paper")),
    rows: [
      {
        case: "collaborative-paper: old / now",
        value: "old.cpuS",
        baseline: "now.cpuS",
        unit: "CPU-s",
        atLeast: 2.5,
      },
      { case: "the same, by the clock", value: "old.clockS", baseline: "now.clockS", unit: "s" },
    ],
  },
  udp: {
    rounds: 11,
    measurements: {
      daemon: relay("crumbnet"),
      old: relay("old"),
      bare: relay("bare"),
      storeless: relay("storeless"),
    },
    rows: [
      { case: "daemon: now / old", value: "daemon.rate", baseline: "old.rate", unit: RATE },
      { case: "daemon / bare relay", value: "daemon.rate", baseline: "bare.rate", unit: RATE, atLeast: 0.8 },
      {
        case: "daemon with no store / bare relay",
        value: "storeless.rate",
        baseline: "bare.rate",
        unit: RATE,
      },
      { case: "daemon: peak memory", value: "daemon.peakMiB", unit: "MiB", atMost: 110 },
    ],
  },
  tlv: {
    rounds: 11,
    measurements: { tlv: relay("tlv", "tlv"), protobuf: relay("crumbnet"), ndnts: relay("ndnts", "tlv") },
    rows: [
      {
        case: "daemon: TLV / protobuf",
        value: "tlv.rate",
        baseline: "protobuf.rate",
        unit: RATE,
        atLeast: 0.8,
      },
      {
        case: "daemon on TLV / bare relay that decodes with NDNts",
        value: "tlv.rate",
        baseline: "ndnts.rate",
        unit: RATE,
      },
    ],
  },
  check: {
    rounds: 1,
    measurements: {
      ...bothBuilds(["commands", "sweepCheck", { seeds: 10 }]),
      distinct: ["commands", "sweepCheck", { seeds: 1 }],
    },
    rows: [
      { case: "checking 10,000 settings with 10 seeds", value: "now.clockS", unit: "s", atMost: 10 },
      { case: "the same: old / now", value: "old.clockS", baseline: "now.clockS", unit: "s" },
      { case: "checking 100,000 settings", value: "distinct.clockS", unit: "s", atMost: 10 },
    ],
  },
  length: {
    rounds: 3,
    measurements: {
      short: cost({ duration: "1000s" }),
      long: cost({ duration: "10000s" }),
      heavy: cost({ duration: "1000s", wire: "bytes", "workload.payload": "1GB" }),
      light: cost({ duration: "1000s", wire: "bytes" }),
    },
    rows: [
      {
        case: "ten times the requests: time",
        value: "long.seconds",
        baseline: "short.seconds",
        unit: "CPU-s",
        atMost: 11,
      },
      {
        case: "ten times the requests: live heap",
        value: "long.liveMiB",
        baseline: "short.liveMiB",
        unit: "MiB",
        atMost: 1.1,
      },
      {
        case: "ten times the requests: peak memory",
        value: "long.peakMiB",
        baseline: "short.peakMiB",
        unit: "MiB",
        atMost: 1.1,
      },
      {
        case: "1 GB payloads / 1 KiB: memory",
        value: "heavy.peakMiB",
        baseline: "light.peakMiB",
        unit: "MiB",
        atMost: 1.1,
      },
    ],
  },
  tables: {
    rounds: 7,
    measurements: {
      small: tree({}),
      catalogue: tree({ "workload.contents": 10_000_000 }),
      smallStores: ["emulated", "fullStoreRate", { size: 10 }],
      stores: ["emulated", "fullStoreRate", { size: 100_000 }],
      smallFib: ["in-process", "crumbnetForwarder"],
      fib: ["in-process", "crumbnetForwarder", { fib: 100_000 }],
    },
    rows: [
      { case: "1,000 contents / 10,000,000", value: "small", baseline: "catalogue", unit: RATE, atMost: 3 },
      { case: "stores of 10 / 100,000", value: "smallStores", baseline: "stores", unit: RATE, atMost: 3 },
      { case: "FIB of 1 / 100,000", value: "smallFib", baseline: "fib", unit: RATE, atMost: 3 },
    ],
  },
  routes: {
    rounds: 21,
    measurements: { all: ["emulated", "allRoutes"] },
    rows: [{ case: "754 nodes, an origin at each: building", value: "all", unit: "s", atMost: 2 }],
  },
  sweep: {
    rounds: 3,
    measurements: {
      two: ["commands", "sweep", { cores: ["0,1"] }],
      one: ["commands", "sweep", { cores: ["0"] }],
      apart: ["commands", "sweep", { cores: ["0", "1"] }],
    },
    rows: [
      { case: "sweep, 1 core / 2", value: "one", baseline: "two", unit: "s", atLeast: 1.8 },
      { case: "the machine's limit: 1 sweep / 2 separate ones", value: "one", baseline: "apart", unit: "s" },
    ],
  },
};
