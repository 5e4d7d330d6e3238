# The collaborative paper's experiment at a fifth of its size: 100 peers, 200 items and 6,000 slots.
topology: { kind: power-law, routers: 100, degree: 50, linkDelay: 0ms }
# Queries cross these links in no time, so peers may forget them early, which saves time and changes no result.
strategy: [{ name: pix, queryLifetime: 5ms }, { name: collaborative, queryLifetime: 5ms }]
cache: { size: 20 }
workload: { kind: broadcast-zipf, items: 200, slot: 1s, quietCycles: 1 }
warmup: 200s
duration: 6000s
seed: 1
wire: objects
