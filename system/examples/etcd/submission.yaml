assignment: etcd
run:
  member:
    - etcd
    - --name={id}
    - --data-dir={data}/etcd
    - --listen-client-urls=http://{host}:{port}
    - --advertise-client-urls=http://{host}:{port}
    - --listen-peer-urls=http://{host}:{peer_port}
    - --initial-advertise-peer-urls=http://{peer_address}
    - --initial-cluster={cluster}
    - --heartbeat-interval=50
    - --election-timeout=500
