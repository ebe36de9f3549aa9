# Both review what is staged, or the range of `pre-commit run --from-ref A --to-ref B`. They let a
# merge pass, since what it brings in has been committed already.
- &hook
  id: treelens
  name: treelens
  description: Refuses a risk, a new clone, and a rename that a pasted copy missed. pre-commit builds treelens.
  language: python
  entry: >-
    sh -c 'git rev-parse --quiet --verify MERGE_HEAD > /dev/null && exit 0;
    range=${PRE_COMMIT_FROM_REF:+$PRE_COMMIT_FROM_REF...$PRE_COMMIT_TO_REF};
    if [ -z "$range" ] && git diff --cached --quiet; then
    echo "treelens checked nothing: it reviews a change, and none is staged. Use --from-ref and --to-ref."; exit 0; fi;
    review=$(treelens review "${range:---staged}" --format summary --no-pager "$@") && exit 0;
    status=$?; printf "%s\n" "$review"; exit $status' treelens
  # Otherwise pre-commit drops what a hook prints when it passes.
  verbose: true
  args: ["--fail-on=risk,new-clone,missed-rename"]
  stages: [pre-commit, manual]
  pass_filenames: false
  minimum_pre_commit_version: "3.2.0"

- <<: *hook
  id: treelens-system
  description: The same, with the treelens that is on PATH.
  language: system
