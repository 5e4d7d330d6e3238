# The collaborative paper's 500 peers and 1,000 items: one cycle to fill the stores, then 30,000 slots. Takes minutes.
topology: { kind: power-law, routers: 500, degree: 100, linkDelay: 0ms }
# Queries cross these links in no time, so peers may forget them early, which saves time and changes no result.
strategy: [{ name: pix, queryLifetime: 5ms }, { name: collaborative, queryLifetime: 5ms }]
cache: { size: 100 }
workload: { kind: broadcast-zipf, items: 1000, slot: 1s, quietCycles: 1 }
warmup: 1000s
duration: 30000s
seed: 1
wire: objects
