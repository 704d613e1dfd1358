#!/usr/bin/env bash
# Makes sure that the tests have a browser: the system's, Debian's for root, or else Playwright's own.
set -euo pipefail

has() { for name in "$@"; do command -v "$name" >/dev/null && return; done; return 1; }
has_browser() { [ -n "${HMWIDGETS_BROWSER:-}" ] || has chromium chromium-browser google-chrome; }

if ! has_browser && [ "$(id -u)" = 0 ] && has apt-get; then
    apt-get update -qq
    DEBIAN_FRONTEND=noninteractive apt-get install -y -qq chromium chromium-headless-shell fonts-dejavu-core
fi
has_browser || "$1/playwright" install chromium
