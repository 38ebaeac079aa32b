# Needs an image with boneyard, bubblewrap and the students' toolchains, and a claim named
# "course" that holds this folder and that several pods can write to. Afterwards:
#   boneyard merge shards/*
#
# It is written for Kubernetes 1.30 or later, and works on an NFS claim. Where the claim's file
# system has id-mapped mounts, which NFS has not, you can do without "privileged": give the pod a
# user namespace of its own (set hostUsers to false), and the container "procMount: Unmasked".
apiVersion: batch/v1
kind: Job
metadata:
  name: boneyard
spec:
  completionMode: Indexed
  completions: 3
  parallelism: 3
  # A shard with incomplete grades exits with 3, and must not end the others.
  backoffLimitPerIndex: 1
  template:
    spec:
      restartPolicy: Never
      automountServiceAccountToken: false
      containers:
        - name: grade
          image: boneyard-grader
          # Bubblewrap must make namespaces and mount /proc. Student code runs inside it, as nobody.
          securityContext:
            privileged: true
            appArmorProfile: {type: Unconfined}
            seccompProfile: {type: Unconfined}
          workingDir: /course
          command:
            - sh
            - -c
            - exec boneyard grade submissions --rubric rubric.yaml --jobs 2 --shard auto/3 --out "shards/$JOB_COMPLETION_INDEX"
          resources:
            requests: {cpu: "2", memory: 4Gi}
          volumeMounts:
            - {name: course, mountPath: /course}
      volumes:
        - name: course
          persistentVolumeClaim: {claimName: course}
