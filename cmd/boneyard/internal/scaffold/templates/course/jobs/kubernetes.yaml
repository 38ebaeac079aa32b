# Needs an image with boneyard, bubblewrap and the students' toolchains, and a claim named
# "course" that holds this folder and that several pods can write to. Afterwards:
#   boneyard merge shards/*
apiVersion: batch/v1
kind: Job
metadata:
  name: boneyard
spec:
  completionMode: Indexed
  completions: 3
  parallelism: 3
  template:
    spec:
      restartPolicy: Never
      automountServiceAccountToken: false
      # These three settings let bubblewrap make its namespaces.
      hostUsers: false
      containers:
        - name: grade
          image: boneyard-grader
          securityContext:
            procMount: Unmasked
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
