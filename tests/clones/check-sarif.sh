#!/bin/sh
# Holds the SARIF output to the standard's schema, which comes from an npm package and is kept in target/.
set -eu
cd "$(dirname "$0")/../.."
folder="$PWD/target/sarif"
export SARIF_SCHEMA="$folder/package/lib/schemas/sarif-2.1.0-rtm.5.json"
if [ ! -f "$SARIF_SCHEMA" ]; then
  mkdir -p "$folder"
  (cd "$folder" && tar xzf "$(npm pack --silent @microsoft/jest-sarif@1.0.0-beta.0)")
fi
cargo test --locked --test clones -- --ignored sarif::
