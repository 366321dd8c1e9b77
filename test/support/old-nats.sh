#!/usr/bin/env bash
# Unpacks Debian 13's nats-server, a 2.10, into the folder $1, from the Debian mirror that this machine uses.
set -euo pipefail
mkdir -p "$1/lists/partial"
cd "$1"
mirror=$(apt-get indextargets --format '$(REPO_URI)' 'Origin: Debian' 'Label: Debian' | sort -u | head -n 1)
echo "deb [signed-by=/usr/share/keyrings/debian-archive-keyring.gpg] $mirror trixie main" > sources.list
options=(-qq -o "Dir::Etc::SourceList=$PWD/sources.list" -o Dir::Etc::SourceParts=- -o "Dir::State::Lists=$PWD/lists"
  -o "Dir::Cache=$PWD" -o Acquire::Languages=none -o APT::Sandbox::User=root)
apt-get "${options[@]}" update
apt-get "${options[@]}" download nats-server
dpkg-deb --extract nats-server_*.deb .
