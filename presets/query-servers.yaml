# Query caching among 31 cache servers, beside asking every server and asking none.
topology: { kind: cache-servers, servers: 31, linkDelay: 2ms, originDelay: 50ms }
strategy: [query-none, query-all, query-caching, { name: query-caching, onStale: origin }]
cache: { size: 100, policy: lru }
workload: { kind: query, contents: 10000, alpha: 0.7, rate: 1 }
warmup: 500s
duration: 500s
seed: 1
wire: objects
