#!/bin/sh
# Builds the copy of the source in which it lies, and removes the tools that only the build needs.
set -eu
cd "$(dirname "$0")/.."
npm ci --no-audit --no-fund
npm prune --omit=dev --omit=peer --ignore-scripts --no-audit --no-fund
npm cache clean --force
chmod -R a+rX .
chmod a+x dist/cli/main.js
