#!/bin/sh
# Installs what Shockline needs to run in a Debian image, and its command.
set -eu
apt-get update
# NVIDIA's Vulkan driver does not start without libegl1 and libxext6.
# Mesa has the drivers for AMD and Intel, the layer that tells identical GPUs apart, and llvmpipe.
# GCC builds the native code of the CPU back end.
DEBIAN_FRONTEND=noninteractive apt-get install -y --no-install-recommends \
  nodejs gcc libc6-dev libvulkan1 libegl1 libxext6 mesa-vulkan-drivers libgles2 libgl1-mesa-dri openmpi-bin
rm -rf /var/lib/apt/lists/*
ln -s /opt/shockline/dist/cli/main.js /usr/local/bin/shockline
