# ccd-plus against ccd on several trees and popularity laws: crumbnet sweep THIS --out DIR
warmup: 200s
duration: 800s
wire: objects
workload: { kind: zipf, contents: 1000 }
sweep:
  topology:
    - { kind: tree, levels: 6, originDelay: 10ms }
    - { kind: tree, levels: 6, originDelay: 2ms }
    - { kind: tree, levels: 4, originDelay: 10ms }
    - { kind: tree, levels: 4, fanout: 3, originDelay: 10ms }
  workload.alpha: [0.5, 0.7, 0.9, 1.1]
  strategy: [ccd, ccd-plus]
