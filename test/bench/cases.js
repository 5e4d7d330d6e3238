// A group's measurements are taken in turn, round after round. A row compares two of them within each round.

const ndnts = ["in-process", "ndntsForwarder"];
const tree = (set) => ["emulated", "treeRate", set];
const cost = (set) => ["emulated", "treeCost", set];
const relay = (kind, count) => ["udp", "relayRate", { kind, count }];

const RATE = "per CPU-s";

/** `value` and `baseline` name a measurement, or one field of it. The target bounds their ratio, or the value. */
export const GROUPS = {
  forwarding: {
    rounds: 21,
    measurements: {
      ndnts,
      forwarder: ["in-process", "crumbnetForwarder"],
      lce: tree({ strategy: "lce" }),
      ccd: tree({}),
      lceBytes: tree({ strategy: "lce", wire: "bytes" }),
      ccdBytes: tree({ wire: "bytes" }),
    },
    rows: [
      { case: "one forwarder / NDNts", value: "forwarder", baseline: "ndnts", unit: RATE, atLeast: 12 },
      { case: "tree, lce, objects / NDNts", value: "lce", baseline: "ndnts", unit: RATE, atLeast: 3 },
      { case: "tree, ccd, objects / NDNts", value: "ccd", baseline: "ndnts", unit: RATE, atLeast: 3 },
      { case: "tree, lce, bytes / NDNts", value: "lceBytes", baseline: "ndnts", unit: RATE, atLeast: 1 },
      { case: "tree, ccd, bytes / NDNts", value: "ccdBytes", baseline: "ndnts", unit: RATE, atLeast: 1 },
    ],
  },
  udp: {
    rounds: 21,
    measurements: {
      daemon: relay("crumbnet", 20_000),
      ndnts: relay("ndnts", 4000),
      bare: relay("bare", 20_000),
      storeless: relay("storeless", 20_000),
    },
    rows: [
      { case: "daemon / NDNts on UDP", value: "daemon", baseline: "ndnts", unit: RATE, atLeast: 4 },
      { case: "daemon / bare relay", value: "daemon", baseline: "bare", unit: RATE, atLeast: 0.75 },
      { case: "daemon with no store / bare relay", value: "storeless", baseline: "bare", unit: RATE },
    ],
  },
  "large-tree": {
    rounds: 1,
    measurements: { run: ["emulated", "largeTree"] },
    rows: [
      {
        case: "131,071 routers, 1,000,000 requests: memory",
        value: "run.peakMiB",
        unit: "MiB",
        atMost: 2048,
      },
      { case: "131,071 routers: building", value: "run.builtS", unit: "s", atMost: 10 },
      { case: "131,071 routers: the whole run", value: "run.seconds", unit: "CPU-s" },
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
  start: {
    rounds: 5,
    measurements: { help: ["commands", "help"], node: ["commands", "bareNode"] },
    rows: [{ case: "crumbnet --help / node -e 0", value: "help", baseline: "node", unit: "s", atMost: 3 }],
  },
};
