# Seven routers, small and short enough to run as real processes:
#   crumbnet testbed examples/udp/tree.yaml
#   crumbnet run examples/udp/tree.yaml
topology: { kind: tree, levels: 3, fanout: 2, linkDelay: 2ms, originDelay: 10ms }
strategy: [lcd, cls, ccd]
cache: { size: 50, policy: lru }
workload: { kind: zipf, contents: 1000, alpha: 0.7, rate: 40 }
warmup: 1s
duration: 10s
