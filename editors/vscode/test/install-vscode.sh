#!/bin/sh
# Installs VS Code 1.100, as npm's code-server, for the editor test, unless it is there already.
# Needs Node 20 with its headers, g++, make, python3 and ripgrep.
set -eu

version=4.100.3
folder=${XDG_CACHE_HOME:-$HOME/.cache}/hindsight-vscode
# The last thing that this script makes.
ripgrep=lib/vscode/node_modules/@vscode/ripgrep/bin/rg

if [ -x "$folder/$ripgrep" ] && grep -q "\"version\": \"$version\"" "$folder/package.json"; then
  exit 0
fi
installed_ripgrep=$(command -v rg) || { echo "$0: install ripgrep first" >&2; exit 1; }

# Native modules build against the headers of the Node that will run them, with no download.
npm_config_nodedir=$(node -p 'path.resolve(process.execPath, "../..")')
export npm_config_nodedir npm_config_build_from_source=true

rm -rf "$folder"
mkdir -p "$folder"
cd "$folder"
archive=$(npm pack --silent "code-server@$version")
tar --strip-components=1 -xzf "$archive"
rm "$archive"
npm install --omit=dev --ignore-scripts --no-audit --no-fund
npm rebuild --ignore-scripts=false argon2
(
  cd lib/vscode
  npm install --omit=dev --ignore-scripts --no-audit --no-fund
  npm rebuild --ignore-scripts=false @vscode/spdlog
  ln -s node_modules node_modules.asar
)
mkdir -p "$(dirname "$ripgrep")"
ln -s "$installed_ripgrep" "$ripgrep"
