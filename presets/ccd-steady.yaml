# The same tree in its steady state: 200 s of warm-up, then 800 s measured.
topology: { kind: tree, levels: 6, fanout: 2, linkDelay: 2ms, originDelay: 10ms }
strategy: [lce, lcd, mcd, breadcrumbs, cls, ccd, ccd-plus]
cache: { size: 10, policy: lru }
workload: { kind: zipf, contents: 1000, alpha: 0.7, rate: 10 }
warmup: 200s
duration: 800s
seed: 1
wire: objects
