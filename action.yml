name: treelens review
description: Puts the short review of a pull request or a push into the job's summary.

inputs:
  range:
    description: >-
      What to review, in the words of `treelens review`, such as `v1.0 HEAD -- src`. By default, the pull request or the push.
    required: false
  fail-on:
    description: >-
      What fails the step, with commas between: risk or one of its kinds (captured-name, stale-name, regrouped,
      rebound-name), and the findings new-clone, clone-drift and missed-rename.
    required: false
  working-directory:
    description: A folder in the repository to review.
    default: .

outputs:
  markdown:
    description: The path of a file with the review, which fits in a comment.
    value: ${{ steps.review.outputs.markdown }}

runs:
  using: composite
  steps:
    - id: find
      name: Look for treelens
      shell: bash
      run: bash "$GITHUB_ACTION_PATH/packaging/action/find"

    - id: program
      if: steps.find.outputs.key
      uses: actions/cache/restore@v5
      with:
        path: ${{ runner.temp }}/treelens-program
        key: ${{ steps.find.outputs.key }}

    - name: Install treelens
      if: steps.find.outputs.key
      shell: bash
      run: bash "$GITHUB_ACTION_PATH/packaging/action/install"

    - if: steps.find.outputs.key && steps.program.outputs.cache-hit != 'true'
      uses: actions/cache/save@v5
      with:
        path: ${{ runner.temp }}/treelens-program
        key: ${{ steps.find.outputs.key }}

    # Entries are keyed by their content, so the cache of any earlier commit helps.
    - id: cache
      uses: actions/cache/restore@v5
      with:
        path: ${{ runner.temp }}/treelens-cache
        key: treelens-cache-${{ runner.os }}-${{ github.sha }}
        restore-keys: treelens-cache-${{ runner.os }}-

    - id: review
      name: Review
      shell: bash
      working-directory: ${{ inputs.working-directory }}
      env:
        RANGE: ${{ inputs.range }}
        FAIL_ON: ${{ inputs.fail-on }}
        PULL_BASE: ${{ github.event.pull_request.base.sha || github.event.merge_group.base_sha }}
        PULL_HEAD: ${{ github.event.pull_request.head.sha || github.event.merge_group.head_sha }}
        BEFORE_PUSH: ${{ github.event.before }}
        TREELENS_CACHE_DIR: ${{ runner.temp }}/treelens-cache
      run: bash "$GITHUB_ACTION_PATH/packaging/action/review"

    # A finding that fails the step must not cost the next run its cache.
    - if: ${{ !cancelled() && steps.review.outputs.markdown && steps.cache.outputs.cache-hit != 'true' }}
      uses: actions/cache/save@v5
      with:
        path: ${{ runner.temp }}/treelens-cache
        key: ${{ steps.cache.outputs.cache-primary-key }}
