name: Review
on:
  pull_request:
  # Pull requests start from the caches that this leaves.
  push:
    branches: [main]

permissions:
  contents: read

jobs:
  review:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v6
        with: { fetch-depth: 0, persist-credentials: false }
      - uses: ./
        with: { fail-on: "risk,missed-rename" }
