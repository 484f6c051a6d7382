# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
# Runs the KUnit cases that have $1 in their name.

insmod /modules/shadowmm_kunit.ko ${1:+"filter=$1"} || exit
find /sys/kernel/debug/kunit -name results | sort | xargs -r cat >/out/ktap
rmmod shadowmm_kunit
