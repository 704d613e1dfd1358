#!/usr/bin/env bash
# Installs what the tests need beside Python packages: a browser, and nginx for the proxy test.
set -euo pipefail
PATH="$PATH:/usr/sbin"

has() { for name in "$@"; do command -v "$name" >/dev/null && return; done; return 1; }
has_browser() { [ -n "${HMWIDGETS_BROWSER:-}" ] || has chromium chromium-browser google-chrome; }

missing=()
has_browser || missing+=(chromium fonts-dejavu-core)
has nginx || missing+=(nginx-light)

if [ "${#missing[@]}" -gt 0 ] && [ "$(id -u)" = 0 ] && has apt-get; then
    apt-get update -qq
    DEBIAN_FRONTEND=noninteractive apt-get install -y -qq "${missing[@]}"
fi
has_browser || "$1/playwright" install chromium
has nginx || echo "nginx is missing, so the reverse-proxy test will fail. Install it with your package manager." >&2
