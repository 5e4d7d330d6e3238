# A caching router in front of a file server:
#   crumbnet serve /docs docs --listen 127.0.0.1:7000
#   crumbnet daemon examples/udp/daemon.yaml
#   crumbnet get /docs/udp.md --via 127.0.0.1:7001
version: 1
id: gateway
listen: 127.0.0.1:7001
strategy: lce
strategies:
  /docs: ccd
cache: { size: 5000, policy: lru }
faces:
  - { name: files, address: "127.0.0.1:7000", role: host }
  - { name: edge, address: "127.0.0.1:7002", link: { delay: 5ms } }
routes:
  - { prefix: /docs, via: files }
